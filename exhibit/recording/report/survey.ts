import type { FloorPlan } from "../../../core/floor_plan.ts";
import { doorsOfFloor, Space } from "../../../core/space.ts";
import { decode, Malformed } from "../../../mqtt/payload.ts";
import type { Topic } from "../../../mqtt/topic.ts";
import { MODE, type Mode } from "../../../mqtt/topics/room.ts";
import { zoned } from "../../operations/hours/calendar.ts";
import { type Entry, millisecondsOf } from "../address.ts";
import type { Recording, Span } from "../recording.ts";
import type { Figure } from "./page.ts";

/** Frames are read no closer together than this. */
const SAMPLE_S = 0.195;
/** A longer silence of a stream is not counted as time. */
const MAX_STEP_S = 2;
/** A longer silence of every topic means that nothing was recording. */
const GAP_S = 15;
const MAX_SENDERS = 1000;

/** When a message came, and from whom. */
export interface Moment {
  readonly agent: string;
  readonly t_s: number;
  /** For a stream, the time that this frame stands for. */
  readonly dt_s: number;
}

/** Each part of a report subscribes to the survey, and returns this, to say what it found when that is over. */
export type Conclude = () => { figures: Figure[]; facts?: object };

/** One pass through a recording, for subjects that keep sums and no messages. */
export class Survey {
  readonly length_s: number;
  readonly space: Space | undefined;
  /** The space's cells. */
  readonly floor: FloorPlan | undefined;
  mode: Mode | undefined;
  /** For how much of the time so far something was recording. */
  recorded_s = 0;
  messages = 0;
  malformed = 0;
  readonly #listeners = new Map<unknown, ((value: never, moment: Moment) => void)[]>();
  readonly #everything: ((entry: Entry, t_s: number) => void)[] = [];
  #day = { name: "", until_s: -Infinity };

  constructor(readonly recording: Recording, readonly span: Required<Span>) {
    const { floor, space } = recording.about;
    this.length_s = (span.to_ms - span.from_ms) / 1000;
    this.space = floor && new Space(space ?? { doors: doorsOfFloor(floor), zones: [] }, floor);
    this.floor = this.space?.cells;
    this.on(MODE, ({ mode }) => this.mode = mode);
  }

  on<T>(topic: Topic<T>, listener: (value: T, moment: Moment) => void): void {
    this.#listeners.set(topic, [...this.#listeners.get(topic) ?? [], listener]);
  }

  onAny(listener: (entry: Entry, t_s: number) => void): void {
    this.#everything.push(listener);
  }

  /** The date at the site. Times must not go back. */
  dayAt(t_s: number): string {
    if (t_s >= this.#day.until_s) {
      const now = zoned(this.span.from_ms + 1000 * t_s, this.recording.about.time_zone);
      const until_s = (now.add({ days: 1 }).startOfDay().epochMilliseconds - this.span.from_ms) / 1000;
      this.#day = { name: now.toPlainDate().toString(), until_s };
    }
    return this.#day.name;
  }

  /** A date whose UTC face shows the time at the site, for an axis. The offset is that of the start throughout. */
  readonly place = (t_s: number): Date => {
    const { offsetNanoseconds } = zoned(this.span.from_ms, this.recording.about.time_zone);
    return new Date(this.span.from_ms + offsetNanoseconds / 1e6 + 1000 * t_s);
  };

  run(progress: (share: number) => void): void {
    const read_s = new Map<string, number>();
    let last_s = 0;
    for (const entry of this.recording.entries(this.span)) {
      const { address: { declared, topic, agent }, payload } = entry;
      const t_s = Math.max(0, millisecondsOf(entry.at_ns) - this.span.from_ms) / 1000;
      if (t_s - last_s < GAP_S) this.recorded_s += t_s - last_s;
      last_s = t_s;
      if (++this.messages % 1000 === 0) progress(t_s / this.length_s);
      for (const listener of this.#everything) listener(entry, t_s);
      const listeners = this.#listeners.get(declared);
      if (listeners === undefined || payload.length === 0) continue;
      const since_s = t_s - (read_s.get(topic) ?? -Infinity);
      if (declared!.kind === "stream" && since_s < SAMPLE_S) continue;
      if (read_s.size >= MAX_SENDERS) read_s.clear();
      read_s.set(topic, t_s);
      const decoded = decode(declared as Topic<never>, payload);
      const moment = { agent, t_s, dt_s: since_s > MAX_STEP_S ? 0 : since_s };
      if (decoded instanceof Malformed) this.malformed++;
      else listeners.forEach((listener) => listener(decoded.value, moment));
    }
  }
}
