// Someone who is being followed, and the evidence that they are there.
import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Leg } from "./legs.ts";
import { Progress } from "./progress.ts";
import { type Sighting, STANDING_M_S, Stride } from "./stride.ts";
import { TUNING } from "./tuning.ts";
import type { View, Viewpoint } from "./viewpoint.ts";

/** Nobody is dropped sooner than this after they were last seen. It is a scan and a half of the slowest scanner. */
const GRACE_S = 0.19;
/** Someone who has gone where no scanner can look is reported for this long. */
const UNCOVERED_S = 0.6;
/** What a newcomer must show, by each of three ways to be taken for a person. */
const PROOF = {
  byTwoScanners: { age_s: 0.09, sightings: 4, pairs: 2, steadiness: 0.6, one_legged_s: 1 },
  byWalking: { age_s: 0.25, steadiness: 0.6, brisk_steadiness: 0.9 },
  byStanding: { age_s: 1.5, returns: 3, paired: 0.8, steadiness: 0.95 },
};
/** Someone who has neither walked this far nor been seen by two scanners is dropped if they are less steady than that. */
const TRUST = { walk_m: 0.9, steadiness: 0.6 };
const STEADINESS_S = 1;
/** Someone who has kept this near to one place for this long stands, whatever a stray return does to their speed. */
const RESTING = { within_m: 0.35, for_s: 2, legs_m: 0.25 };
/** A view is clear if more than this share of the beams reach. */
const CLEAR_VIEW = 0.8;
/** Someone has been hidden if no view of them was clear for this long. */
const HIDDEN_S = 0.15;

export class Walker {
  readonly stride: Stride;
  /** Undefined for a newcomer, who is not yet known to be a person. */
  id: number | undefined;
  born_s: number;
  seen_s: number;
  /** How many legs of the latest scan were theirs. */
  legs = 0;
  /** For how long they have been beside someone else, with no scan showing more than two legs between them. */
  crowded_s = 0;
  /** Where they were first seen. */
  readonly origin: Point;
  /** Where they were last seen. */
  lastPlace: Point;
  /** When a scanner last had a clear view of their place, or saw them. */
  #inView_s: number;
  /** Since they were last seen, there was a time when no scanner had a clear view of them. */
  wasHidden = false;
  /** They are beyond doubt a person, and may stand with hardly a return to show for it. */
  isTrusted = false;
  /** When each scanner last saw a clear leg of theirs. */
  readonly #witnesses = new Map<Viewpoint, number>();
  /** A place that they have kept near, and since when. */
  #anchor: { place: Point; since_s: number };
  readonly #progress: Progress;
  #doubt_s = 0;
  #covered_s: number;
  #sightings = 0;
  #pairs = 0;
  #solidPairs = 0;
  /** Of late, for how long they have been in view, and for how much of that time a clear leg was found. */
  #looked_s = 0;
  #found_s = 0;

  constructor(t_s: number, origin: Point) {
    this.stride = new Stride(origin);
    this.origin = origin;
    this.#progress = new Progress(origin);
    this.lastPlace = origin;
    this.#anchor = { place: origin, since_s: t_s };
    this.#inView_s = t_s;
    this.born_s = t_s;
    this.seen_s = t_s;
    this.#covered_s = t_s;
  }

  see(t_s: number, sighting: Sighting, viewpoint: Viewpoint, slack_m: number): void {
    const { plus, minus } = sighting;
    // A far leg may give a single return, which is enough where a known person stands.
    const isExpected = this.isTrusted && this.#stands() && apart((plus ?? minus)!, this.stride) < RESTING.legs_m;
    const isClear = plus?.isClear || minus?.isClear || isExpected;
    this.stride.update(sighting, slack_m);
    this.#count(viewpoint.period_s, isClear ? 1 : 0);
    this.legs = plus && minus ? 2 : 1;
    // Stray returns alone must not keep someone who has gone.
    if (!isClear) {
      this.#doubt_s += viewpoint.period_s / 4;
      return;
    }
    this.seen_s = t_s;
    this.#covered_s = t_s;
    this.#doubt_s = 0;
    this.#inView_s = t_s;
    this.wasHidden = false;
    this.lastPlace = { x_m: this.stride.x_m, y_m: this.stride.y_m };
    if (apart(this.lastPlace, this.#anchor.place) > RESTING.within_m) {
      this.#anchor = { place: this.lastPlace, since_s: t_s };
    }
    if (this.id === undefined) this.#noteProgress(t_s, sighting, viewpoint);
    this.#sightings++;
    this.#witnesses.set(viewpoint, t_s);
    this.isTrusted ||= this.#witnesses.size > 1 || apart(this.stride, this.origin) > TRUST.walk_m;
    if (!plus?.isClear || !minus?.isClear) return;
    this.#pairs++;
    if ([plus, minus].every((leg) => leg.standsFree && leg.returns >= PROOF.byStanding.returns)) this.#solidPairs++;
  }

  miss(t_s: number, { clear, covered }: View, { period_s }: Viewpoint): void {
    this.legs = 0;
    // Two legs can hide in the shadow of a few beams.
    const looked_s = period_s * clear ** 3;
    this.#doubt_s += looked_s;
    this.#count(looked_s, 0);
    if (covered > 0.5) this.#covered_s = t_s;
    if (clear > CLEAR_VIEW) this.#inView_s = t_s;
    if (t_s - this.#inView_s > HIDDEN_S) this.wasHidden = true;
  }

  /** Whether a leg that is within their reach may be theirs. A lone return must not draw away someone who has long stood still. */
  mayClaim(leg: Leg): boolean {
    return leg.returns > 1 || !this.#hasRested() || apart(leg, this.stride) < RESTING.within_m;
  }

  /** Whether a scanner other than this one has seen them in the last moment. */
  isSeenBesides(viewpoint: Viewpoint, t_s: number): boolean {
    for (const [other, seen_s] of this.#witnesses) if (other !== viewpoint && t_s - seen_s < GRACE_S) return true;
    return false;
  }

  /** Flickering returns neither walk, nor look like two legs for long, nor are seen from two sides. */
  isProven(t_s: number): boolean {
    const meets = ({ age_s, steadiness }: { age_s: number; steadiness: number }): boolean =>
      t_s - this.born_s >= age_s && this.#found_s >= steadiness * this.#looked_s;
    const { byTwoScanners, byWalking, byStanding } = PROOF;
    if (this.seen_s < t_s) return false;
    if (this.#witnesses.size > 1 && meets(byTwoScanners)) {
      if (this.#sightings >= byTwoScanners.sightings && this.#pairs >= byTwoScanners.pairs) return true;
      if (t_s - this.born_s >= byTwoScanners.one_legged_s) return true;
    }
    if (
      meets(byWalking) && this.#progress.advances >= TUNING.proving_advances && this.stride.speed_m_s > STANDING_M_S
    ) {
      const isPlain = this.#pairs > 1 && this.#found_s >= byWalking.brisk_steadiness * this.#looked_s;
      const walked_m = Math.min(this.#progress.walked_m, apart(this.stride, this.origin));
      if (walked_m >= TUNING.proving_walk_m * (isPlain ? 1 : 2)) return true;
    }
    return meets(byStanding) && this.#solidPairs >= byStanding.paired * this.#sightings;
  }

  /** Whether scanners have had a good look at their place, and found it empty. */
  hasVanished(t_s: number): boolean {
    const isResting = this.isTrusted && this.#stands();
    const known_s = isResting ? TUNING.doubt_standing_s : TUNING.doubt_walking_s;
    return t_s - this.seen_s > GRACE_S && this.#doubt_s > (this.id === undefined ? TUNING.doubt_newcomer_s : known_s);
  }

  isLost(t_s: number): boolean {
    const unseen_s = t_s - this.seen_s;
    if (this.hasVanished(t_s)) return true;
    if (this.id === undefined) return unseen_s > 2 * GRACE_S;
    if (t_s - this.#covered_s > UNCOVERED_S) return true;
    if (!this.isTrusted && this.#found_s < TRUST.steadiness * this.#looked_s) return true;
    return unseen_s > (this.#stands() ? TUNING.hidden_standing_s : TUNING.hidden_walking_s);
  }

  isCoasting(t_s: number): boolean {
    return t_s - this.seen_s > GRACE_S;
  }

  #noteProgress(t_s: number, { plus, minus }: Sighting, { haunts, pose }: Viewpoint): void {
    const fresh = [plus, minus].filter((leg): leg is Leg => leg !== undefined && !haunts.has(t_s, leg, pose));
    if (fresh.length > 0) this.#progress.note(fresh, pose);
  }

  #stands(): boolean {
    return this.stride.speed_m_s <= STANDING_M_S || this.#hasRested();
  }

  #hasRested(): boolean {
    return this.seen_s - this.#anchor.since_s >= RESTING.for_s;
  }

  #count(looked_s: number, found: number): void {
    const kept = 1 - looked_s / STEADINESS_S;
    this.#looked_s = kept * this.#looked_s + looked_s;
    this.#found_s = kept * this.#found_s + found * looked_s;
  }
}
