// What one scanner sees of the empty room. Each direction remembers the few surfaces that it has met.
import { clamp, rounded } from "../../core/arithmetic.ts";
import { directionOf, type Foreground, type Surroundings } from "../../mqtt/topics/scanners.ts";
import type { Fan, Scan } from "./scan.ts";

interface Surface {
  range_m: number;
  isBackground: boolean;
  /** For how long in all it has been hit. */
  seen_s: number;
  /** For how long in all it has not been hidden, and for how much of that even the beams beside it have missed it. */
  watched_s: number;
  missed_s: number;
  /** For how long beams have passed it since it was last hit. Time for which it is hidden does not count. */
  absent_s: number;
  /** Since it was last hit, there was a scan in which the beams beside it missed it too. */
  hasVanished: boolean;
  /** How often it has lately vanished and come back at the very same range, as glass and black cloth do. */
  flickers: number;
}

/** A surface of the background, as it is stored. */
export type SavedSurface = [direction: number, range_m: number, seen_s: number];

/** Whatever stays in one place for this long is furniture. */
export const SETTLE_S = 15 * 60;
/** With nothing stored, all that is seen in this time is background until it goes away. */
const LEARNING_S = 1.5;
/** A pause in the scans is no evidence of anything. */
const LONGEST_STEP_S = 0.3;
/** Nearer returns are of the scanner's own window or bracket. */
const NEAREST_M = 0.05;
/** A direction that gives no return for this long is open, and is not merely hidden or dark. */
const OPEN_S = 0.7;
const MAX_SURFACES = 6;
/** A surface's range is a mean over about this long. */
const AVERAGING_S = 30;
/** A surface that has been absent for less than this is taken to be there still. */
const PRESENT_S = 0.5;
/** Background is forgotten once it has been absent for this share of the time that it was seen, within limits. */
const FORGETTING = { share: 0.3, least_s: 1, most_s: 600, each_flicker_s: 1, foreground_s: 2.5 };
/** Black trousers flicker too, so what is seen for more than this share of the time stays foreground. */
const FLICKER = { count: 5, most_seen: 0.3, fading_s: 30, beams_beside: 2 };
/** Background that has been seen for less than this is not worth storing. */
const WORTH_SAVING_S = 1;

/** Returns that differ by less than this are of one surface. It is about four times a cheap scanner's noise. */
function tolerance_m(range_m: number): number {
  return 0.08 + 0.012 * range_m;
}

export class Background {
  readonly #surfaces: Surface[][];
  /** For how long each direction has given no return. It stays at its limit once it has reached it. */
  readonly #open_s: Float64Array;
  readonly #isFullCircle: boolean;
  #learning_s = LEARNING_S;
  #latest_s: number | undefined;
  #reach_m = 0;

  constructor(readonly fan: Fan, private readonly settle_s = SETTLE_S) {
    this.#surfaces = Array.from({ length: fan.count }, () => []);
    this.#open_s = new Float64Array(fan.count);
    this.#isFullCircle = (fan.count + 0.5) * fan.step_deg >= 360;
  }

  get isLearning(): boolean {
    return this.#learning_s > 0;
  }

  /** Learns from a scan, and gives those of its returns that are not background. */
  step(t_s: number, scan: Scan): Foreground {
    const dt_s = clamp(t_s - (this.#latest_s ?? t_s), 0, LONGEST_STEP_S);
    this.#latest_s = t_s;
    const found: Foreground = { step_deg: this.fan.step_deg, angles_deg: [], ranges_m: [], ages_ms: [] };
    const { length } = scan.ranges_m;
    for (let i = 0; i < length; i++) {
      const range_m = scan.ranges_m[i];
      if (this.isLearning || range_m < NEAREST_M || this.#explains(this.#directionOf(scan, i), range_m)) continue;
      found.angles_deg.push(rounded(scan.angles_deg[i], 2));
      found.ranges_m.push(rounded(range_m, 3));
      found.ages_ms.push(Math.round(scan.duration_ms * (1 - (i + 1) / length)));
    }
    // A direction may get more or fewer samples than one in each scan.
    const each_s = dt_s * Math.min(2, this.fan.count / length);
    for (let i = 0; i < length; i++) this.#learn(scan, i, each_s);
    this.#learning_s -= dt_s;
    return found;
  }

  /** The nearest background in each direction, of that which is there now and has been seen for so long. */
  surroundings(seen_s = 0): Surroundings {
    const ranges_m = this.#surfaces.map((surfaces) => {
      const present = surfaces.filter((it) => it.isBackground && it.absent_s < PRESENT_S && it.seen_s >= seen_s);
      return present.length === 0 ? 0 : rounded(Math.min(...present.map(({ range_m }) => range_m)), 3);
    });
    return { first_deg: this.fan.first_deg, step_deg: this.fan.step_deg, ranges_m, reach_m: rounded(this.#reach_m, 1) };
  }

  save(): SavedSurface[] {
    return this.#surfaces.flatMap((surfaces, direction) =>
      surfaces.filter(({ isBackground, seen_s }) => isBackground && seen_s >= WORTH_SAVING_S)
        .map(({ range_m, seen_s }): SavedSurface => [direction, rounded(range_m, 3), Math.round(seen_s)])
    );
  }

  /** Starts from a stored background, so that those who are in the room already are seen at once. */
  restore(saved: readonly SavedSurface[]): void {
    for (const [direction, range_m, seen_s] of saved) {
      this.#surfaces[direction]?.push({ ...newSurface(range_m, true), seen_s });
      this.#reach_m = Math.max(this.#reach_m, range_m);
    }
    if (saved.length === 0) return;
    this.#learning_s = 0;
    this.#open_s.fill(OPEN_S);
  }

  #directionOf(scan: Scan, sample: number): number {
    return Math.min(directionOf(this.fan, scan.angles_deg[sample]), this.fan.count - 1);
  }

  /**
   * Whether a return is at some background, or behind it. The directions on either side count too: a beam that grazes an
   * edge gives any range between the edge and what is behind it.
   */
  #explains(direction: number, range_m: number): boolean {
    const { count } = this.fan;
    const within_m = tolerance_m(range_m);
    for (let near = direction - 1; near <= direction + 1; near++) {
      if (!this.#isFullCircle && (near < 0 || near >= count)) continue;
      for (const surface of this.#surfaces[(near + count) % count]) {
        if (!surface.isBackground || range_m < surface.range_m - within_m) continue;
        if (range_m < surface.range_m + within_m || surface.absent_s < PRESENT_S) return true;
      }
    }
    return false;
  }

  #learn(scan: Scan, sample: number, dt_s: number): void {
    const direction = this.#directionOf(scan, sample);
    const surfaces = this.#surfaces[direction];
    const range_m = scan.ranges_m[sample] || Infinity;
    if (range_m < NEAREST_M) return;
    const open_s = this.#open_s[direction];
    if (open_s < OPEN_S) this.#open_s[direction] = range_m === Infinity ? open_s + dt_s : 0;
    const hidden_m = range_m === Infinity ? standerOf(surfaces) : Infinity;
    let isKnown = false;
    let isRevealed = false;
    for (let i = surfaces.length - 1; i >= 0; i--) {
      const surface = surfaces[i];
      const beyond_m = range_m - surface.range_m;
      const within_m = tolerance_m(surface.range_m);
      surface.flickers *= 1 - dt_s / FLICKER.fading_s;
      if (Math.abs(beyond_m) <= within_m) {
        hit(surface, range_m, dt_s);
        surface.isBackground ||= this.#hasSettled(surface, direction);
        isKnown = true;
      } else if (beyond_m > 0 && surface.range_m <= hidden_m) {
        isRevealed ||= surface.isBackground && surface.absent_s < PRESENT_S;
        surface.absent_s += dt_s;
        surface.watched_s += dt_s;
        if (!isHitBeside(scan, sample, surface.range_m)) {
          surface.hasVanished = true;
          surface.missed_s += dt_s;
        }
        if (surface.absent_s > patience_s(surface)) surfaces.splice(i, 1);
      }
    }
    if (isKnown || range_m === Infinity) return;
    this.#reach_m = Math.max(this.#reach_m, range_m);
    // Nothing can have come to a place that was never seen empty: it was there, behind someone who has now moved.
    isRevealed ||= open_s < OPEN_S && !surfaces.some((it) => it.isBackground && it.range_m > range_m);
    if (surfaces.length >= MAX_SURFACES) surfaces.sort((a, b) => worth(b) - worth(a)).pop();
    surfaces.push(newSurface(range_m, this.isLearning || isRevealed));
  }

  #hasSettled({ seen_s, missed_s, watched_s, flickers, range_m }: Surface, direction: number): boolean {
    if (seen_s >= this.settle_s) return true;
    if (flickers < FLICKER.count || missed_s <= (1 - FLICKER.most_seen) * watched_s) return false;
    // What flickers behind the edge of someone who stands is of their making, and would creep up and swallow them.
    const { count } = this.fan;
    const isStander = (it: Surface): boolean => !it.isBackground && it.seen_s > seen_s && it.range_m < range_m;
    return ![-1, 0, 1].some((side) => this.#surfaces[(direction + side + count) % count].some(isStander));
  }
}

/** The range of the nearest foreground that is there now. A return that is lost on it says nothing of what is behind. */
function standerOf(surfaces: readonly Surface[]): number {
  let nearest_m = Infinity;
  for (const { isBackground, absent_s, range_m } of surfaces) {
    if (!isBackground && absent_s < PRESENT_S) nearest_m = Math.min(nearest_m, range_m);
  }
  return nearest_m;
}

function hit(surface: Surface, range_m: number, dt_s: number): void {
  const off_m = range_m - surface.range_m;
  if (surface.hasVanished && Math.abs(off_m) < tolerance_m(range_m) / 3) surface.flickers++;
  surface.hasVanished = false;
  surface.absent_s = 0;
  surface.seen_s += dt_s;
  surface.watched_s += dt_s;
  if (dt_s > 0) surface.range_m += off_m * dt_s / Math.min(surface.seen_s + dt_s, AVERAGING_S);
}

function newSurface(range_m: number, isBackground: boolean): Surface {
  return { range_m, isBackground, seen_s: 0, watched_s: 0, missed_s: 0, absent_s: 0, hasVanished: false, flickers: 0 };
}

/** For how long a surface may be absent before it is forgotten. */
function patience_s({ isBackground, seen_s, flickers }: Surface): number {
  if (!isBackground) return FORGETTING.foreground_s;
  return clamp(FORGETTING.share * seen_s, FORGETTING.least_s, FORGETTING.most_s) + FORGETTING.each_flicker_s * flickers;
}

/** Which surfaces a full direction keeps. A wall that is hidden must outlast the stray returns before it. */
function worth({ isBackground, seen_s, flickers, absent_s }: Surface): number {
  return (isBackground ? 10 * seen_s : seen_s) + flickers - absent_s / 10;
}

/** The edge of a swaying leg comes and goes too, but the rest of the leg stays beside it. */
function isHitBeside({ ranges_m }: Scan, sample: number, range_m: number): boolean {
  const last = Math.min(ranges_m.length - 1, sample + FLICKER.beams_beside);
  for (let i = Math.max(0, sample - FLICKER.beams_beside); i <= last; i++) {
    if (Math.abs(ranges_m[i] - range_m) < 2 * tolerance_m(range_m)) return true;
  }
  return false;
}
