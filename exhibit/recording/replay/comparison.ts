import { Buffer } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import type { Entry } from "../address.ts";
import { fieldsOf } from "../values.ts";

export interface Difference {
  /** The time from the recording's start. */
  readonly t_s: number;
  /** `AGENT/CHANNEL`. */
  readonly topic: string;
  /** The path of the first value that differs. Absent if one side has no message then. */
  readonly field?: string;
  /** JSON, cut short, or absent. */
  readonly recorded?: string;
  readonly rerun?: string;
}

export interface TopicCount {
  readonly topic: string;
  recorded: number;
  rerun: number;
  /** Pairs with the same instant and the same bytes. */
  same: number;
  first_difference?: Difference;
}

type Side = "recorded" | "rerun";

const SHOWN_CHARACTERS = 120;

/** Sets two runs' messages side by side, instant by instant, and keeps none for longer. */
export class Comparison {
  /** The earliest. */
  first: Difference | undefined;
  readonly #counts = new Map<string, TopicCount>();
  readonly #open = new Map<string, Record<Side, Entry[]>>();
  #instant_ns = 0n;

  constructor(private readonly start_ns: bigint) {}

  /** Those that differ first come first. */
  get topics(): TopicCount[] {
    const order = ({ first_difference }: TopicCount): number => first_difference?.t_s ?? Number.MAX_VALUE;
    return [...this.#counts.values()].sort((a, b) => order(a) - order(b) || a.topic.localeCompare(b.topic));
  }

  /** Times must not go back. */
  add(side: Side, entry: Entry): void {
    if (entry.at_ns !== this.#instant_ns) this.settle();
    this.#instant_ns = entry.at_ns;
    const { agent, channel, detail } = entry.address;
    const topic = `${agent}/${channel}${detail ? `/${detail}` : ""}`;
    if (!this.#open.has(topic)) this.#open.set(topic, { recorded: [], rerun: [] });
    this.#open.get(topic)![side].push(entry);
  }

  /** Judges the last instant. */
  settle(): void {
    for (const [topic, { recorded, rerun }] of this.#open) {
      if (!this.#counts.has(topic)) this.#counts.set(topic, { topic, recorded: 0, rerun: 0, same: 0 });
      const count = this.#counts.get(topic)!;
      count.recorded += recorded.length;
      count.rerun += rerun.length;
      for (let i = 0; i < Math.max(recorded.length, rerun.length); i++) {
        const old = recorded.at(i);
        const now = rerun.at(i);
        if (old && now && Buffer.compare(old.payload, now.payload) === 0) count.same++;
        else {
          count.first_difference ??= {
            t_s: Number(this.#instant_ns - this.start_ns) / 1e9,
            topic,
            ...contrast(old, now),
          };
          this.first ??= count.first_difference;
        }
      }
    }
    this.#open.clear();
  }
}

function contrast(old?: Entry, now?: Entry): Pick<Difference, "field" | "recorded" | "rerun"> {
  const read = (entry?: Entry): unknown => entry && (fieldsOf(entry) ?? `${entry.payload.length} unreadable bytes`);
  let recorded = read(old);
  let rerun = read(now);
  let field = "";
  while (isNested(recorded) && isNested(rerun)) {
    const a = recorded;
    const b = rerun;
    const differing = [...Object.keys(a), ...Object.keys(b)].filter((key) => !isDeepStrictEqual(a[key], b[key]));
    // Once one message has been missed, every later count is out, which explains nothing.
    const key = differing.find((key) => key !== "seq") ?? differing.at(0);
    if (key === undefined) break;
    field += Array.isArray(a) ? `[${key}]` : field ? `.${key}` : key;
    recorded = a[key];
    rerun = b[key];
  }
  const shown = (value: unknown): string | undefined => {
    const text: string | undefined = JSON.stringify(value);
    return text && text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
  };
  return { field: field || undefined, recorded: shown(recorded), rerun: shown(rerun) };
}

function isNested(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
