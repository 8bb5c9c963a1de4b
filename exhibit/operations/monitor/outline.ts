// The topic tree as rows, for one viewer's filter and the branches that they have opened.
import { matches } from "../../../mqtt/transport.ts";
import { preview } from "./display.ts";
import type { Figures, Flag } from "./figures.ts";
import type { Finding } from "./findings.ts";
import type { Monitor } from "./monitor.ts";
import { visible } from "./text.ts";
import type { Trace } from "./trace.ts";
import type { TopicNode } from "./tree.ts";

export interface Choice {
  /** Words that a topic must all hold, in any case, or an MQTT filter with `+` or `#`. */
  readonly filter: string;
  /** Only topics with a flag. */
  readonly flagged: boolean;
  /** Branches that were opened or closed by hand, by id. */
  readonly opened: ReadonlyMap<string, boolean>;
  /** The topics that this viewer may see. Default: all. */
  readonly scope?: (topic: string) => boolean;
}

export interface Line {
  readonly node: TopicNode;
  readonly depth: number;
  /** Undefined unless it is a branch. */
  readonly open?: boolean;
  readonly figures: Figures;
}

/** A line as it is shown. Its texts are safe. */
export interface Row extends Readonly<Figures> {
  readonly id: string;
  readonly name: string;
  readonly depth: number;
  readonly open?: boolean;
  readonly retained: boolean;
  readonly preview: string;
}

/** Unasked, a branch is open if it is this near the root and this small. That shows a site's every channel. */
const OPEN = { depth: 3, children: 50 };
const CLOSED_ROOTS = ["homie", "homeassistant", "$SYS"];

export function outline(monitor: Monitor, choice: Choice): { lines: Line[]; total: Figures } {
  const { filter, flagged, opened, scope = () => true } = choice;
  const now_ms = monitor.clock.now_ms();
  const passes = matcher(filter);
  const isSearch = flagged || filter.trim() !== "";
  const flags = flagsOf(monitor.findings);
  const lines: Line[] = [];
  const visit = (node: TopicNode, depth: number, isShown: boolean): Figures => {
    const { trace, children } = node;
    const counts = trace && (!flagged || flags.has(trace)) && passes(trace.topic) && scope(trace.topic);
    const figures = counts
      ? figuresOf(trace, flags.get(trace), now_ms)
      : { topics: 0, messages: 0, rate_hz: 0, flags: [] };
    const isUsual = depth < OPEN.depth && children.length <= OPEN.children && !CLOSED_ROOTS.includes(node.path);
    const open = children.length === 0 ? undefined : depth < 0 || (opened.get(node.id) ?? (isSearch || isUsual));
    const place = lines.length;
    if (isShown && depth >= 0) lines.push({ node, depth, open, figures });
    // An open topic shows its own figures, since those of its branch stand below it.
    const sums = open && counts ? { ...figures } : figures;
    for (const child of children) add(sums, visit(child, depth + 1, isShown && open === true));
    if (sums.topics === 0) lines.length = place;
    return sums;
  };
  return { total: visit(monitor.tree.root, -1, true), lines };
}

export function rowOf({ node: { id, name, trace }, depth, open, figures }: Line): Row {
  const newest = trace?.history.newest;
  return {
    id,
    depth,
    open,
    ...figures,
    name: name === "" ? "(no name)" : visible(name, 200),
    retained: trace?.retained ?? false,
    preview: newest ? preview(newest, trace.contract) : "",
  };
}

export function flagsOf(findings: readonly Finding[]): Map<Trace, Flag[]> {
  const flags = new Map<Trace, Flag[]>();
  for (const { trace, flag } of findings) flags.set(trace, [...flags.get(trace) ?? [], flag]);
  return flags;
}

export function figuresOf(trace: Trace, flags: Flag[] = [], now_ms: number): Figures {
  const { messages, pace, history, heard_ms, sequence, latency_ms } = trace;
  return {
    topics: 1,
    messages,
    rate_hz: pace.rate_hz(now_ms),
    bytes: history.newest?.size,
    age_ms: heard_ms === undefined ? undefined : now_ms - heard_ms,
    missed: sequence?.missed,
    latency_ms,
    flags,
  };
}

function add(sums: Figures, part: Figures): void {
  sums.topics += part.topics;
  sums.messages += part.messages;
  sums.rate_hz += part.rate_hz;
  if (part.bytes !== undefined) sums.bytes = (sums.bytes ?? 0) + part.bytes;
  if (part.missed !== undefined) sums.missed = (sums.missed ?? 0) + part.missed;
  if (part.age_ms !== undefined) sums.age_ms = Math.min(sums.age_ms ?? Infinity, part.age_ms);
  if (part.latency_ms !== undefined) sums.latency_ms = Math.max(sums.latency_ms ?? -Infinity, part.latency_ms);
  for (const flag of part.flags) if (!sums.flags.includes(flag)) sums.flags = [...sums.flags, flag];
}

function matcher(typed: string): (topic: string) => boolean {
  const filter = typed.trim();
  if (/(^|\/)[+#](\/|$)/.test(filter)) return (topic) => matches(filter, topic);
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  return (topic) => words.every((word) => topic.toLowerCase().includes(word));
}
