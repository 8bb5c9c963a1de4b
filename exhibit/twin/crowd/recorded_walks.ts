import type { FloorPlan } from "../../../core/floor_plan.ts";

/** Where one person was at one time, in the recording's own frame and clock. */
export interface PedestrianRow {
  readonly t_s: number;
  readonly id: string;
  readonly x_m: number;
  readonly y_m: number;
}

/** An unbroken stretch of one person's path near the floor, in the floor's frame. It has two samples or more. */
export interface Walk {
  /** Counts the recording's people from 0, in order of appearance. */
  readonly person: number;
  readonly t_s: number[];
  readonly x_m: number[];
  readonly y_m: number[];
}

/** The longest that the room is left empty. */
export const MAX_PAUSE_S = 3;
/** A person is taken to be absent during a gap that is longer than both of these. */
const ABSENCE = { least_s: 2, usual_intervals: 5 };
/** The share of samples at each extreme that is ignored when centring, since automatic trackers leave strays. */
const STRAY_SHARE = 0.01;

/** Centres a recording on the floor and cuts its empty stretches. The walks come in order, the first starting at 0. */
export function recordedWalks(plan: FloorPlan, rows: readonly PedestrianRow[]): Walk[] {
  const { min, max } = plan.bounds;
  const dx_m = (min.x_m + max.x_m) / 2 - middle(Float64Array.from(rows, (row) => row.x_m));
  const dy_m = (min.y_m + max.y_m) / 2 - middle(Float64Array.from(rows, (row) => row.y_m));
  const inOrder = rows
    .map(({ t_s, id, x_m, y_m }) => ({ t_s, id, x_m: x_m + dx_m, y_m: y_m + dy_m }))
    .sort((a, b) => a.t_s - b.t_s || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0));
  const walks = [...Map.groupBy(inOrder, (row) => row.id).values()]
    .flatMap((path, person) => stretches(plan, path.filter((row, i) => row.t_s !== path[i - 1]?.t_s), person))
    .sort((a, b) => a.t_s[0] - b.t_s[0]);

  let cut_s = walks[0]?.t_s[0] ?? 0;
  let busyUntil_s = cut_s;
  for (const { t_s } of walks) {
    cut_s += Math.max(0, t_s[0] - busyUntil_s - MAX_PAUSE_S);
    busyUntil_s = Math.max(busyUntil_s, t_s[t_s.length - 1]);
    for (let i = 0; i < t_s.length; i++) t_s[i] -= cut_s;
  }
  return walks;
}

function middle(values: Float64Array): number {
  const strays = Math.floor(STRAY_SHARE * values.length);
  values.sort();
  return (values[strays] + values[values.length - 1 - strays]) / 2;
}

function stretches(plan: FloorPlan, path: readonly PedestrianRow[], person: number): Walk[] {
  const intervals_s = path.slice(1).map((row, i) => row.t_s - path[i].t_s).sort((a, b) => a - b);
  const absence_s = Math.max(ABSENCE.least_s, ABSENCE.usual_intervals * intervals_s[(intervals_s.length - 1) >> 1]);
  const walks: Walk[] = [];
  let walk: Walk | undefined;
  for (let i = 1; i < path.length; i++) {
    const from = path[i - 1];
    const to = path[i];
    if (to.t_s - from.t_s > absence_s || !passesNear(plan, from, to)) {
      walk = undefined;
      continue;
    }
    if (walk === undefined) {
      walk = { person, t_s: [from.t_s], x_m: [from.x_m], y_m: [from.y_m] };
      walks.push(walk);
    }
    walk.t_s.push(to.t_s);
    walk.x_m.push(to.x_m);
    walk.y_m.push(to.y_m);
  }
  return walks;
}

function passesNear({ bounds: { min, max }, layout: { pitch_m } }: FloorPlan, a: PedestrianRow, b: PedestrianRow) {
  return Math.max(a.x_m, b.x_m) > min.x_m - pitch_m && Math.min(a.x_m, b.x_m) < max.x_m + pitch_m &&
    Math.max(a.y_m, b.y_m) > min.y_m - pitch_m && Math.min(a.y_m, b.y_m) < max.y_m + pitch_m;
}
