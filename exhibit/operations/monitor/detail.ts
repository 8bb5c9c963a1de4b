import { body, preview } from "./display.ts";
import type { Flag } from "./figures.ts";
import type { Finding } from "./findings.ts";
import type { StoredMessage } from "./history.ts";
import type { Monitor } from "./monitor.ts";
import { type Field, fieldsIn, follow } from "./numbers.ts";
import { type Content, read } from "./reading.ts";
import { visible } from "./text.ts";
import type { Trace } from "./trace.ts";
import type { TopicNode } from "./tree.ts";

export interface Focus {
  /** The number of the message to show. Default, and once that is forgotten: the nearest that is kept. */
  readonly message?: number;
  /** What to plot. Default: the first number. */
  readonly field?: string;
}

export interface Entry extends Omit<StoredMessage, "bytes"> {
  readonly preview: string;
}

export interface Plot extends Field {
  /** Site time and value, oldest first, with `null` where a message lacked it. */
  readonly points: readonly (readonly [number, number | null])[];
}

/** A finding as it is shown. */
export interface Remark {
  /** The id of its topic's node. */
  readonly id: string;
  readonly flag: Flag;
  readonly topic: string;
  readonly text: string;
}

/** One topic or branch, close up. Its texts are safe. */
export interface Detail {
  readonly id: string;
  readonly topic: string;
  /** What the catalogue says of it. */
  readonly about?: string;
  readonly retained: boolean;
  readonly remarks: readonly Remark[];
  readonly shown?: Entry & {
    readonly form: Content["form"];
    readonly fault?: string;
    readonly lines: readonly string[];
  };
  /** Newest first, around the one that is shown. */
  readonly history: readonly Entry[];
  /** How many messages are kept. */
  readonly kept: number;
  readonly fields: readonly Field[];
  readonly plot?: Plot;
}

const LISTED = 40;
const MAX_TOPIC = 400;

export function remarkOf({ tree }: Monitor, { flag, trace: { topic }, text }: Finding): Remark {
  return { id: tree.at(topic)!.id, flag, topic: visible(topic, MAX_TOPIC), text: text() };
}

export function detailOf(monitor: Monitor, { id, path, trace }: TopicNode, focus: Focus): Detail {
  const bare = {
    id,
    topic: visible(path, MAX_TOPIC),
    retained: false,
    remarks: [],
    history: [],
    kept: 0,
    fields: [],
  };
  if (trace === undefined) return bare;
  monitor.attend(trace);
  const { contract, retained, history: { earlier, newest } } = trace;
  const remarks = monitor.findings.filter((each) => each.trace === trace).map((each) => remarkOf(monitor, each));
  const known = { ...bare, retained, remarks, about: about(trace) };
  if (newest === undefined) return known;

  const kept = [...earlier, newest];
  const index = Math.max(0, kept.findLastIndex(({ number }) => number <= (focus.message ?? Infinity)));
  const entry = (message: StoredMessage): Entry => {
    const { number, at_ms, size, retained } = message;
    return { number, at_ms, size, retained, preview: preview(message, contract) };
  };
  const { content, fault } = read(kept[index].bytes, contract, kept[index].size);
  const fields = fieldsIn(content);
  const last = Math.min(kept.length, Math.max(LISTED, index + LISTED / 2));
  return {
    ...known,
    fields,
    kept: kept.length,
    shown: {
      ...entry(kept[index]),
      form: content.form,
      fault: fault && visible(fault, 200),
      lines: body(content, kept[index]),
    },
    history: kept.slice(Math.max(0, last - LISTED), last).map(entry).reverse(),
    plot: plotOf(kept, trace, focus.field ?? fields[0]?.field),
  };
}

function about({ contract }: Trace): string | undefined {
  if (contract === undefined) return undefined;
  const { declared: { kind, description, channel }, isReply } = contract;
  return isReply ? `Answers to the command ${channel}.` : `${kind}: ${description.replaceAll("`", "")}`;
}

function plotOf(kept: readonly StoredMessage[], { contract }: Trace, field: string | undefined): Plot | undefined {
  const followed = field === undefined ? undefined : follow(field);
  if (followed === undefined) return undefined;
  // Only a frame needs its contract to be read, and checking a thousand messages again would be slow.
  const format = contract && "binary" in contract.declared ? contract : undefined;
  const points = kept.map(({ at_ms, bytes, size }) =>
    [Math.round(at_ms), followed.find(read(bytes, format, size).content) ?? null] as const
  );
  return { field: followed.field, label: followed.label, points };
}
