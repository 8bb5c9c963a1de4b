import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Motion } from "./gait.ts";
import type { Ways } from "./ways.ts";

/** A body that steers itself. */
export class Walker implements Motion {
  x_m: number;
  y_m: number;
  vx_m_s = 0;
  vy_m_s = 0;
  /** The velocity that it is accelerating towards. */
  wantedX_m_s = 0;
  wantedY_m_s = 0;
  tile: number;
  /** Someone was within its comfortable gap when it last steered. */
  crowded = false;
  readonly radius_m: number;
  /** Others step out of its path, as people do for someone who comes briskly straight on. */
  hasRightOfWay = false;

  constructor(plan: FloorPlan, tile: number, radius_m: number) {
    this.x_m = plan.x_m[tile];
    this.y_m = plan.y_m[tile];
    this.tile = tile;
    this.radius_m = radius_m;
  }
}

/** People further apart than this ignore each other. */
const HEED_M = 1.8;
/** Collisions are foreseen this far ahead. */
const FORESIGHT_S = 1.5;
/** The gap that people like to keep between their bodies, and to the floor's edge. */
const COMFORT_M = 0.15;
/** How fast someone backs off when the gap has closed, and sidesteps just before a head-on meeting. */
const RECOIL_M_S = 0.7;
const SIDESTEP_M_S = 0.9;
const BRAKING_S = 0.6;
const RELAXATION_S = 0.3;
/** Dodging may be this much faster than the walker's own pace. */
const HASTE_M_S = 0.3;

/** People leave this much more room to a walker with the right of way, along so many seconds of its path. */
const GIVING_WAY = { room_m: 0.2, ahead_s: 1 };

/** Takes walkers to their goals, round each other and clear of the floor's edges. */
export class Steering {
  readonly #ways: Ways;
  readonly #plan: FloorPlan;
  /** Walkers by square cells of side `HEED_M`, with a spare cell all round. */
  readonly #cells: Walker[][] = [];
  readonly #columns: number;

  constructor(ways: Ways) {
    this.#ways = ways;
    this.#plan = ways.plan;
    const { bounds: { min, max }, layout: { pitch_m } } = ways.plan;
    this.#columns = Math.ceil((max.x_m - min.x_m + 2 * pitch_m) / HEED_M) + 2;
  }

  add(walker: Walker): void {
    const cell = this.#cellOf(walker);
    this.#cells[cell] ??= [];
    this.#cells[cell].push(walker);
  }

  remove(walker: Walker): void {
    this.#leave(this.#cellOf(walker), walker);
  }

  /** Stands a walker somewhere else on the floor. */
  place(walker: Walker, { x_m, y_m }: Point): void {
    this.remove(walker);
    this.add(Object.assign(walker, { x_m, y_m, vx_m_s: 0, vy_m_s: 0, tile: this.#plan.nearest(x_m, y_m) }));
  }

  /** Whether a walker could be added without touching anyone. */
  hasRoomFor(walker: Walker): boolean {
    const home = this.#cellOf(walker);
    for (let i = 0; i < 9; i++) {
      for (const other of this.#around(home, i)) {
        if (Math.hypot(other.x_m - walker.x_m, other.y_m - walker.y_m) < other.radius_m + walker.radius_m) return false;
      }
    }
    return true;
  }

  /** Chooses a walker's velocity. With no goal it stands, and only gives way. */
  steer(walker: Walker, goal: Point | undefined, pace_m_s: number): void {
    walker.wantedX_m_s = 0;
    walker.wantedY_m_s = 0;
    walker.crowded = false;
    if (goal !== undefined) {
      const dx_m = goal.x_m - walker.x_m;
      const dy_m = goal.y_m - walker.y_m;
      const rate_hz = Math.min(1 / BRAKING_S, pace_m_s / Math.sqrt(dx_m * dx_m + dy_m * dy_m));
      walker.wantedX_m_s = dx_m * rate_hz;
      walker.wantedY_m_s = dy_m * rate_hz;
    }
    this.#avoidOthers(walker, goal !== undefined);
    const edge_m = this.#plan.layout.pitch_m / 2 + Math.min(walker.radius_m, this.#plan.layout.pitch_m / 3);
    for (const gap of this.#ways.gaps[walker.tile]) keepClear(walker, gap, edge_m - COMFORT_M / 2);
    limitSpeed(walker, pace_m_s + HASTE_M_S);
  }

  /** Moves a walker that a user leads: without inertia, straight unless someone is in the way, and over the edge too. */
  lead(walker: Walker, goal: Point, pace_m_s: number, dt_s: number): void {
    const left_m = apart(walker, goal);
    const rate_hz = Math.min(1 / dt_s, pace_m_s / left_m);
    walker.wantedX_m_s = rate_hz * (goal.x_m - walker.x_m);
    walker.wantedY_m_s = rate_hz * (goal.y_m - walker.y_m);
    this.#avoidOthers(walker, false);
    limitSpeed(walker, rate_hz * left_m);
    // Its goal moves in steps, so others judge its path by its mean velocity.
    const part = Math.min(1, dt_s / RELAXATION_S);
    walker.vx_m_s += part * (walker.wantedX_m_s - walker.vx_m_s);
    walker.vy_m_s += part * (walker.wantedY_m_s - walker.vy_m_s);
    this.#move(walker, walker.x_m + walker.wantedX_m_s * dt_s, walker.y_m + walker.wantedY_m_s * dt_s);
  }

  /** Moves a walker, but never off the floor. */
  advance(walker: Walker, dt_s: number): void {
    const part = Math.min(1, dt_s / RELAXATION_S);
    walker.vx_m_s += part * (walker.wantedX_m_s - walker.vx_m_s);
    walker.vy_m_s += part * (walker.wantedY_m_s - walker.vy_m_s);
    const x_m = walker.x_m + walker.vx_m_s * dt_s;
    const y_m = walker.y_m + walker.vy_m_s * dt_s;
    const inwardX_m = this.#plan.x_m[walker.tile] - x_m;
    const inwardY_m = this.#plan.y_m[walker.tile] - y_m;
    if (inwardX_m ** 2 + inwardY_m ** 2 > (this.#plan.layout.pitch_m / 2) ** 2) {
      const tile = this.#plan.tileAt(x_m, y_m);
      if (tile < 0) {
        walker.vx_m_s = inwardX_m / BRAKING_S;
        walker.vy_m_s = inwardY_m / BRAKING_S;
        return;
      }
      walker.tile = tile;
    }
    this.#move(walker, x_m, y_m);
  }

  /** Bends a walker's wanted velocity round the others. Unless it `looksAhead`, it only keeps its distance. */
  #avoidOthers(walker: Walker, looksAhead: boolean): void {
    const home = this.#cellOf(walker);
    for (let i = 0; i < 9; i++) {
      for (const other of this.#around(home, i)) {
        if (other === walker) continue;
        if (other.hasRightOfWay && !walker.hasRightOfWay) {
          if (giveWay(walker, other)) walker.crowded = true;
          continue;
        }
        if (keepClear(walker, other, walker.radius_m + other.radius_m)) walker.crowded = true;
        if (looksAhead) sidestep(walker, other);
      }
    }
  }

  #move(walker: Walker, x_m: number, y_m: number): void {
    const cell = this.#cellOf(walker);
    walker.x_m = x_m;
    walker.y_m = y_m;
    if (this.#cellOf(walker) === cell) return;
    this.#leave(cell, walker);
    this.add(walker);
  }

  #leave(cell: number, walker: Walker): void {
    this.#cells[cell].splice(this.#cells[cell].indexOf(walker), 1);
  }

  #cellOf({ x_m, y_m }: Point): number {
    const { bounds: { min }, layout: { pitch_m } } = this.#plan;
    const row = Math.floor((y_m - min.y_m + pitch_m) / HEED_M) + 1;
    return row * this.#columns + Math.floor((x_m - min.x_m + pitch_m) / HEED_M) + 1;
  }

  /** The walkers in one of the nine cells at and around `home`. */
  #around(home: number, i: number): readonly Walker[] {
    return this.#cells[home + (Math.floor(i / 3) - 1) * this.#columns + i % 3 - 1] ?? NOBODY;
  }
}

const NOBODY: readonly Walker[] = [];

function limitSpeed(walker: Walker, max_m_s: number): void {
  const excess = Math.sqrt(walker.wantedX_m_s ** 2 + walker.wantedY_m_s ** 2) / max_m_s;
  if (excess > 1) {
    walker.wantedX_m_s /= excess;
    walker.wantedY_m_s /= excess;
  }
}

/** Within the comfortable gap, stops pressing on towards an obstacle and backs away from it. Says if it did. */
function keepClear(walker: Walker, obstacle: Point, touching_m: number): boolean {
  const dx_m = walker.x_m - obstacle.x_m;
  const dy_m = walker.y_m - obstacle.y_m;
  const apart_m = Math.sqrt(dx_m * dx_m + dy_m * dy_m);
  const intrusion = (touching_m + COMFORT_M - apart_m) / COMFORT_M;
  if (intrusion <= 0 || apart_m === 0) return false;
  const closing_m_s = Math.max(0, -(walker.wantedX_m_s * dx_m + walker.wantedY_m_s * dy_m) / apart_m);
  const away_m_s = closing_m_s * Math.min(1, intrusion) + RECOIL_M_S * intrusion;
  walker.wantedX_m_s += away_m_s * dx_m / apart_m;
  walker.wantedY_m_s += away_m_s * dy_m / apart_m;
  return true;
}

/** Keeps clear of the nearest point of the path that another is about to walk. Says if it had to. */
function giveWay(walker: Walker, other: Walker): boolean {
  const { x_m, y_m, vx_m_s, vy_m_s } = other;
  const closest_s = ((walker.x_m - x_m) * vx_m_s + (walker.y_m - y_m) * vy_m_s) / (vx_m_s ** 2 + vy_m_s ** 2);
  const ahead_s = closest_s > 0 ? Math.min(closest_s, GIVING_WAY.ahead_s) : 0;
  const nearest = { x_m: x_m + ahead_s * vx_m_s, y_m: y_m + ahead_s * vy_m_s };
  return keepClear(walker, nearest, walker.radius_m + other.radius_m + GIVING_WAY.room_m);
}

/** Widens the closest approach that present velocities lead to, the more the sooner and closer it is. */
function sidestep(walker: Walker, other: Walker): void {
  const dx_m = walker.x_m - other.x_m;
  const dy_m = walker.y_m - other.y_m;
  const vx_m_s = walker.vx_m_s - other.vx_m_s;
  const vy_m_s = walker.vy_m_s - other.vy_m_s;
  const speed_m_s = Math.sqrt(vx_m_s * vx_m_s + vy_m_s * vy_m_s);
  const closest_s = -(dx_m * vx_m_s + dy_m * vy_m_s) / (speed_m_s * speed_m_s);
  if (!(closest_s > 0 && closest_s < FORESIGHT_S)) return;
  const passingLeft_m = (dy_m * vx_m_s - dx_m * vy_m_s) / speed_m_s;
  const shortfall = 1 - Math.abs(passingLeft_m) / (walker.radius_m + other.radius_m + 2 * COMFORT_M);
  if (shortfall <= 0) return;
  const left = (passingLeft_m > 0 ? 1 : -1) * shortfall * (1 - closest_s / FORESIGHT_S);
  const rate = left * SIDESTEP_M_S / Math.max(speed_m_s, SIDESTEP_M_S / 2);
  walker.wantedX_m_s -= rate * vy_m_s;
  walker.wantedY_m_s += rate * vx_m_s;
}
