// All that one page shows of the monitor. It is of bounded size, however many topics there are.
import { type Detail, detailOf, type Focus, type Remark, remarkOf } from "./detail.ts";
import type { Figures } from "./figures.ts";
import type { Monitor } from "./monitor.ts";
import { type Choice, outline, type Row, rowOf } from "./outline.ts";

/** What a page wants to see. */
export interface Look extends Focus, Pick<Choice, "filter" | "flagged"> {
  readonly opened: readonly (readonly [string, boolean])[];
  /** The lines of the tree that it has room for. */
  readonly first: number;
  readonly count: number;
  /** The id of the node to show close up. */
  readonly chosen?: string;
}

export interface View {
  readonly objection?: string;
  readonly total: Figures;
  /** How many lines the whole tree has, and the number of the first in `rows`. */
  readonly lines: number;
  readonly first: number;
  readonly rows: readonly Row[];
  /** How many there are, and the first of them. */
  readonly findings: number;
  readonly remarks: readonly Remark[];
  readonly detail?: Detail;
}

const MAX_REMARKS = 50;

export function viewOf(monitor: Monitor, look: Look, scope: (topic: string) => boolean = () => true): View {
  const { lines, total } = outline(monitor, { ...look, opened: new Map(look.opened), scope });
  const first = Math.max(0, Math.min(look.first, lines.length - look.count));
  const findings = monitor.findings.filter(({ trace }) => scope(trace.topic));
  const node = look.chosen === undefined ? undefined : monitor.tree.withId(look.chosen);
  return {
    objection: monitor.objection,
    total,
    lines: lines.length,
    first,
    findings: findings.length,
    rows: lines.slice(first, first + look.count).map(rowOf),
    remarks: findings.slice(0, MAX_REMARKS).map((finding) => remarkOf(monitor, finding)),
    detail: node && (scope(node.path) || scope(`${node.path}/`)) ? detailOf(monitor, node, look) : undefined,
  };
}
