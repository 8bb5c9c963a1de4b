// Follows people by their legs, from the scans of any number of scanners, taken one at a time as they come.
import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Foreground, ScannerPose, Surroundings } from "../../../mqtt/topics/scanners.ts";
import { findLegs, type Leg } from "./legs.ts";
import { type Claim, share } from "./sharing.ts";
import type { Sighting } from "./stride.ts";
import { TUNING } from "./tuning.ts";
import { type View, Viewpoint } from "./viewpoint.ts";
import { Walker } from "./walker.ts";

export interface LegTrack extends Point {
  readonly id: number;
  readonly speed_m_s: number;
  readonly heading_rad: number;
  readonly age_s: number;
}

export interface LegTrackerOptions {
  readonly first_id?: number;
  /** Whether a place is in the room. Default: all that the scanners see is. */
  contains?(place: Point): boolean;
}

/** The most people, with newcomers, who are followed at once. It bounds the work that noise can cause. */
export const MAX_WALKERS = 500;
/** Someone lays claim only to so many legs, the nearest. */
const MAX_CANDIDATES = 5;
/** A person's legs are never further apart. */
const MAX_STEP_M = 0.85;
/** Two legs that nobody claims are taken for one newcomer's if they are this near. */
const PAIR_M = 0.5;
/** A scanner that has been silent for this long is not counted. */
const SILENT_S = 1;

export class LegTracker {
  /** The share of the clear legs of the latest scan that are of known people. */
  explained = 1;
  readonly #viewpoints = new Map<string, Viewpoint>();
  readonly #contains: (place: Point) => boolean;
  #walkers: Walker[] = [];
  /** People who were lost a moment ago, and who get their ids back if they turn up. */
  #lost: Walker[] = [];
  #next_id: number;
  #t_s = -Infinity;

  constructor({ first_id = 1, contains = () => true }: LegTrackerOptions = {}) {
    this.#next_id = first_id;
    this.#contains = contains;
  }

  /** Tells what a scanner sees of the empty room, and so where someone can be without its seeing them. */
  survey(scanner: string, surroundings: Surroundings): void {
    this.#viewpointOf(scanner).surroundings = surroundings;
  }

  /** Takes a scan that ended at this time. */
  step(t_s: number, scanner: string, pose: ScannerPose, foreground: Foreground): void {
    this.advance(t_s);
    const viewpoint = this.#viewpointOf(scanner);
    viewpoint.takeScan(this.#t_s, pose, foreground);
    const legs = findLegs(viewpoint.pose, foreground).filter(this.#contains);
    const working = [...this.#viewpoints.values()].filter(({ latest_s }) => t_s - latest_s < SILENT_S).length;
    const slackAt = (range_m: number): number => working === 1 ? 0 : viewpoint.slack_m(range_m);
    const views = this.#walkers.map(({ stride }) => viewpoint.viewOf(stride, Math.min(0.6, 0.15 + stride.doubt_m)));
    const granted = share(this.#walkers.map((walker, i) => claimsOf(walker, legs, views[i], slackAt)), legs.length);

    const free = new Set(legs);
    const strays = new Set(legs);
    for (const [i, walker] of this.#walkers.entries()) {
      const claim = granted[i];
      if (claim === undefined) {
        walker.miss(this.#t_s, views[i], viewpoint);
        continue;
      }
      this.#align(viewpoint, walker, claim);
      walker.see(this.#t_s, claim, viewpoint, slackAt(legs[claim.legs[0]].range_m));
      for (const leg of claim.legs) free.delete(legs[leg]);
      if (walker.id !== undefined) { for (const leg of claim.legs) strays.delete(legs[leg]); }
    }
    const clear = legs.filter(({ isClear }) => isClear);
    this.explained = clear.length === 0 ? 1 : 1 - clear.filter((leg) => strays.has(leg)).length / clear.length;
    this.#welcome(clear.filter((leg) => free.has(leg)), viewpoint, slackAt);
    for (const walker of this.#walkers) if (walker.id === undefined && walker.isProven(this.#t_s)) this.#name(walker);
    for (const leg of strays) viewpoint.haunts.mark(this.#t_s, viewpoint.period_s, leg, viewpoint.pose);
    this.#watchDoubles(viewpoint.period_s / working);
  }

  /** Lets time pass. It never goes back, so a scan that comes late is taken as it comes. */
  advance(t_s: number): void {
    const dt_s = t_s - this.#t_s;
    if (!(dt_s > 0)) return;
    this.#t_s = t_s;
    const staying: Walker[] = [];
    for (const walker of this.#walkers) {
      if (!walker.isLost(t_s) && walker.crowded_s < TUNING.same_s) staying.push(walker);
      else if (walker.id !== undefined) this.#lost.push(walker);
    }
    this.#walkers = staying;
    this.#lost = this.#lost.filter(({ seen_s }) => t_s - seen_s < TUNING.recall_s);
    for (const walker of [...this.#walkers, ...this.#lost]) walker.stride.predict(dt_s, walker.isCoasting(t_s));
  }

  /** Everyone, where they should be at a time that is no earlier than the latest scan. */
  tracks(t_s: number = this.#t_s): LegTrack[] {
    const ahead_s = Math.max(0, t_s - this.#t_s);
    return this.#walkers.filter((walker) => walker.id !== undefined && !walker.isLost(t_s)).map((walker) => {
      const { x_m, y_m, vx_m_s, vy_m_s, speed_m_s, heading_rad } = walker.stride;
      return {
        id: walker.id!,
        x_m: x_m + ahead_s * vx_m_s,
        y_m: y_m + ahead_s * vy_m_s,
        speed_m_s,
        heading_rad,
        age_s: this.#t_s + ahead_s - walker.born_s,
      };
    });
  }

  #viewpointOf(scanner: string): Viewpoint {
    if (!this.#viewpoints.has(scanner)) this.#viewpoints.set(scanner, new Viewpoint());
    return this.#viewpoints.get(scanner)!;
  }

  #align(viewpoint: Viewpoint, walker: Walker, { plus, minus }: Sighting): void {
    if (!plus || !minus || walker.id === undefined || !walker.isSeenBesides(viewpoint, this.#t_s)) return;
    const { x_m, y_m, vx_m_s, vy_m_s } = walker.stride;
    viewpoint.align(middleOf(plus, minus), { x_m: x_m - plus.age_s * vx_m_s, y_m: y_m - plus.age_s * vy_m_s });
  }

  /** Starts a newcomer on each leg, or pair of legs, that is nobody's. */
  #welcome(free: Leg[], viewpoint: Viewpoint, slackAt: (range_m: number) => number): void {
    while (free.length > 0 && this.#walkers.length < MAX_WALKERS) {
      const plus = free.pop()!;
      const partner = free.findLastIndex((other) => isWithin(other, plus, PAIR_M));
      const minus = partner < 0 ? undefined : free.splice(partner, 1)[0];
      const place = middleOf(plus, minus ?? plus);
      const slack_m = slackAt(plus.range_m);
      const room_m = TUNING.elbow_room_m + slack_m;
      const isInTheWay = (other: Walker): boolean =>
        isWithin(other.stride, place, room_m) && !other.isCoasting(this.#t_s) && !(minus && other.legs === 2);
      if (this.#walkers.some(isInTheWay)) continue;
      const walker = new Walker(this.#t_s, place);
      walker.see(this.#t_s, { plus, minus }, viewpoint, slack_m);
      this.#walkers.push(walker);
    }
  }

  /** Gives a newcomer the id of someone who went missing nearby, or else a new one. */
  #name(newcomer: Walker): void {
    const hidden = this.#walkers.filter((it) => it.id !== undefined && it.isCoasting(this.#t_s));
    const [match] = [...this.#lost, ...hidden]
      .map((missing) => ({ missing, misfit: misfitOf(newcomer, missing, this.#t_s) }))
      .filter(({ misfit }) => misfit < 1)
      .sort((a, b) => a.misfit - b.misfit);
    if (match === undefined) {
      newcomer.id = this.#next_id++;
      return;
    }
    newcomer.id = match.missing.id;
    newcomer.born_s = match.missing.born_s;
    newcomer.isTrusted ||= match.missing.isTrusted;
    this.#lost = this.#lost.filter((other) => other !== match.missing);
    this.#walkers = this.#walkers.filter((other) => other !== match.missing);
  }

  /** Times those who may be a second track of someone else, as happens when each of two tracks has hold of one leg. */
  #watchDoubles(looked_s: number): void {
    const inSight = this.#walkers.filter((it) => it.id !== undefined && !it.isCoasting(this.#t_s));
    for (const walker of inSight) {
      const same_m = TUNING.same_m + TUNING.same_stride_s * walker.stride.speed_m_s;
      const beside = inSight.filter((it) => it.id! < walker.id! && isWithin(it.stride, walker.stride, same_m));
      if (beside.length === 0) walker.crowded_s = Math.max(0, walker.crowded_s - looked_s);
      else if (beside.some((other) => other.legs + walker.legs <= 2)) walker.crowded_s += looked_s;
      else walker.crowded_s = 0;
    }
  }
}

function isWithin(a: Point, b: Point, reach_m: number): boolean {
  const dx_m = a.x_m - b.x_m;
  const dy_m = a.y_m - b.y_m;
  return dx_m * dx_m + dy_m * dy_m < reach_m * reach_m;
}

function middleOf(a: Point, b: Point): Point {
  return { x_m: (a.x_m + b.x_m) / 2, y_m: (a.y_m + b.y_m) / 2 };
}

/**
 * Under 1 if a newcomer may be someone who is missing. One who was hidden may have turned anywhere meanwhile. One who
 * vanished in plain view has more likely gone out, and the newcomer has come in by the same door.
 */
function misfitOf(newcomer: Walker, missing: Walker, t_s: number): number {
  const { stride } = newcomer;
  const unseen_s = t_s - missing.seen_s;
  const off_m = apart(stride, missing.stride);
  const turn_m_s = Math.hypot(stride.vx_m_s - missing.stride.vx_m_s, stride.vy_m_s - missing.stride.vy_m_s);
  if (!missing.wasHidden) return (off_m + TUNING.recall_turn_s * turn_m_s + unseen_s / 4) / TUNING.recall_m;
  const nearer_m = Math.min(off_m, apart(newcomer.origin, missing.lastPlace));
  return nearer_m / (TUNING.recall_m + TUNING.recall_m_s * unseen_s);
}

/** Each way in which one or two of a scan's legs may be this walker's. */
function claimsOf(
  walker: Walker,
  legs: readonly Leg[],
  view: View,
  slackAt: (range_m: number) => number,
): (Claim & Sighting)[] {
  const { stride, id } = walker;
  const { reach_m } = stride;
  const near: number[] = [];
  for (let i = 0; i < legs.length; i++) {
    if (isWithin(legs[i], stride, reach_m) && walker.mayClaim(legs[i])) near.push(i);
  }
  const away_m2 = (i: number): number => (legs[i].x_m - stride.x_m) ** 2 + (legs[i].y_m - stride.y_m) ** 2;
  near.sort((a, b) => away_m2(a) - away_m2(b)).splice(MAX_CANDIDATES);

  const found = TUNING.found * Math.max(0.3, view.clear);
  const worth = (leg: Leg): number =>
    found / (1 - found) / (leg.isClear ? TUNING.stray_clear_m2 : TUNING.stray_unclear_m2);
  const standing = id === undefined ? TUNING.newcomer_claim : 1;
  const claims: (Claim & Sighting)[] = [];
  /** Either leg may be the one at the offset. The odds are of both ways, and the likelier is kept. */
  const claim = (indices: number[], first: Leg, second: Leg | undefined): void => {
    const slack_m = slackAt(first.range_m);
    const one = stride.likelihood({ plus: first, minus: second }, slack_m);
    const other = stride.likelihood({ plus: second, minus: first }, slack_m);
    const odds = standing * (one + other) * worth(first) * (second ? worth(second) : 1);
    if (odds < 1) return;
    claims.push({ legs: indices, odds, plus: one >= other ? first : second, minus: one >= other ? second : first });
  };
  for (const [rank, i] of near.entries()) {
    claim([i], legs[i], undefined);
    for (const j of near.slice(0, rank)) if (isWithin(legs[i], legs[j], MAX_STEP_M)) claim([i, j], legs[i], legs[j]);
  }
  return claims;
}
