import { clamp } from "../../../core/arithmetic.ts";
import type { Point } from "../../../core/floor_plan.ts";
import { add, type Vector } from "../../../core/vector.ts";
import { aperture_m, isCompact, type Microphone } from "../microphone.ts";
import type { Correlation } from "./correlations.ts";
import { azimuthOf, bearings, type Direction, turn_deg } from "./direction.ts";
import { Line } from "./line.ts";
import { agreementAt, type Cell, type Prior, SoundMap, type Space } from "./map.ts";

/** Where a sound was. It has a place, or only a direction, or neither. */
export interface Placing {
  readonly place?: Vector;
  readonly direction?: Direction;
  /** From 0 to 1: the mean of the correlations there. */
  readonly agreement: number;
  /** The standard deviation of the agreement that unrelated sounds would give. */
  readonly chance: number;
  readonly map: SoundMap["grid"];
}

/** What an answer must reach. */
export interface Bar {
  /** In units of chance. */
  readonly score: number;
  /** So many pairs, or half of them if that is fewer, must each support a place. */
  readonly pairs: number;
}

/**
 * Echoes and a crowd's murmur agree somewhere with a score of up to about 11. Stray echoes also fit some place at any
 * four microphones, which make six pairs.
 */
export const USUAL_BAR: Bar = { score: 12, pairs: 8 };
/** Microphones that are no further apart than this cannot tell a distance. */
const SMALL_M = 0.25;
/** An answer that is further out than this would be wrong, so the best of all those beyond it is the answer's rival. */
const WRONG = { place_m: 1, direction_deg: 30 };
/** In units of chance, by how much an answer must beat its rival. */
const LEAD = { place: 1.5, direction: 2.5 };
/** A place must also beat its rival by this share, since no microphone is exactly where it is said to be. */
const LEAD_SHARE = 0.02;
/** In units of chance, the score at which one pair supports a place. */
const SUPPORTING_SCORE = 3;
/** A place this near to a track gets a bonus, in units of chance. Tracks lag, and a mouth is not just above the feet. */
const TRACKED = { reach_m: 0.6, bonus: 2 };

/** The microphones that were compared. One that is alone on its input is not among them. */
export function microphonesOf(correlations: readonly Correlation[]): Microphone[] {
  return [...new Set(correlations.flatMap(({ a, b }) => [a, b]))];
}

/**
 * Says where the correlations agree, if they clearly agree better there than anywhere else. The `tracks` of visitors only
 * settle what the sound leaves in doubt, so a clear sound is placed just as well where nobody is tracked.
 */
export function locate(
  correlations: readonly Correlation[],
  space: Space,
  tracks: readonly Point[],
  bar: Bar = USUAL_BAR,
): Placing {
  const microphones = microphonesOf(correlations);
  const line = Line.of(microphones);
  const from = microphones.reduce<Vector>((sum, { place }) => add(sum, place, 1 / microphones.length), [0, 0, 0]);
  const chance = Math.hypot(...correlations.map((each) => each.chance)) / correlations.length;
  const soundMap = new SoundMap(correlations, space);
  const nowhere = { agreement: 0, chance, map: soundMap.grid };
  // Digital silence agrees with nothing, and has no chance to measure that by.
  if (chance === 0) return nowhere;

  if (aperture_m(microphones) <= SMALL_M) {
    const all = bearings(correlations, from, line, space).sort((a, b) => b.agreement - a.agreement);
    const [{ azimuth_deg, agreement }] = all;
    const rival = all.find((each) => turn_deg(each.azimuth_deg, azimuth_deg) > WRONG.direction_deg)!;
    const isClear = agreement >= bar.score * chance && agreement - rival.agreement >= LEAD.direction * chance;
    return isClear ? { ...nowhere, direction: { from, azimuth_deg }, agreement: clamp(agreement) } : nowhere;
  }

  const inFront = (place: Vector): Vector => line?.inFront(place, space) ?? place;
  const wins = (cell: Cell, lead: number, isRival: (other: Vector, own: Vector) => boolean, prior?: Prior): boolean => {
    const own = inFront(cell.place);
    const close = cell.score - Math.max(lead * chance, LEAD_SHARE * cell.score);
    return cell.score >= bar.score * chance && hasQuorum(cell.place, correlations, space, bar.pairs) &&
      !soundMap.reaches(close, (other) => isRival(inFront(other), own), prior);
  };
  const placed = ({ place, score, bonus }: Cell): Placing => (
    { ...nowhere, place: inFront(place), agreement: clamp(score - bonus) }
  );

  const best = soundMap.best();
  if (wins(best, LEAD.place, isElsewhere)) return placed(best);

  if (tracks.length > 0 && best.score >= (bar.score - TRACKED.bonus) * chance) {
    const prior = favouring(tracks, TRACKED.bonus * chance);
    const likeliest = soundMap.best(prior);
    if (wins(likeliest, LEAD.place, isElsewhere, prior)) return placed(likeliest);
  }

  const isTurned = (other: Vector, own: Vector): boolean =>
    turn_deg(azimuthOf(other, from), azimuthOf(own, from)) > WRONG.direction_deg;
  if (!isCompact(microphones) || !wins(best, LEAD.direction, isTurned)) return nowhere;
  const direction = { from, azimuth_deg: azimuthOf(inFront(best.place), from) };
  return { ...nowhere, direction, agreement: clamp(best.score) };
}

function hasQuorum(place: Vector, correlations: readonly Correlation[], { sound_m_s }: Space, quorum: number): boolean {
  const agreeing = correlations.filter((each) =>
    agreementAt(place, [each], sound_m_s) >= SUPPORTING_SCORE * each.chance
  );
  return agreeing.length >= Math.min(quorum, correlations.length / 2);
}

function favouring(tracks: readonly Point[], bonus: number): Prior {
  return ([x, y], radius_m) => {
    const reach_m = TRACKED.reach_m + radius_m;
    return tracks.some(({ x_m, y_m }) => (x_m - x) ** 2 + (y_m - y) ** 2 <= reach_m ** 2) ? bonus : 0;
  };
}

function isElsewhere(other: Vector, own: Vector): boolean {
  return (other[0] - own[0]) ** 2 + (other[1] - own[1]) ** 2 > WRONG.place_m ** 2;
}
