import { quantile } from "../../core/arithmetic.ts";
import { add, type Vector } from "../../core/vector.ts";
import { apart_m, type Microphone, SOUND_M_S } from "../../edge/microphones/microphone.ts";
import { leastSquares } from "../least_squares.ts";
import type { Spot } from "./survey.ts";

/** The microphones of each card. Here a microphone's `channel` is its index in a spot's arrivals. */
export interface Ceiling {
  readonly cards: readonly (readonly Microphone[])[];
  readonly sound_m_s: number;
}

/** How far each thing is expected to be from its plan. A microphone that is close to another shares its rigid mount. */
const DOUBT = {
  microphone_m: 0.2,
  per_neighbour_m: 0.25,
  card_m: 0.2,
  delay_ms: 0.7,
  sound_m_s: 3,
  spot_m: 0.13,
  height_m: 0.08,
};
/** The error of a timing. It starts wide, so that far-off guesses are not taken for outliers. */
const TIMING_MS = [1, 0.25, 0.04];

/** Like `value` near 0 and like a logarithm far from it, so that an echo which was taken for a clap counts for little. */
function forgiving(value: number): number {
  return Math.sign(value) * Math.sqrt(4 * Math.log1p(value * value / 4));
}

/** For each microphone that heard it, how much later than the sound's travel alone would make it. */
function lags_ms({ cards, sound_m_s }: Ceiling, card: number, spot: Spot, source: Vector): number[] {
  const lags: number[] = [];
  for (const { channel, place, delay_s } of cards[card]) {
    const at_ms = spot.arrivals_ms[card][channel];
    if (at_ms !== null) lags.push(at_ms - 1000 * (apart_m(place, source) / sound_m_s + delay_s));
  }
  return lags;
}

const placeOf = ({ x_m, y_m, z_m }: Spot): Vector => [x_m, y_m, z_m];

export interface Solution extends Ceiling {
  /** The fitted unknowns, from which another solution can start. */
  readonly values: readonly number[];
  /** The median of what is left unexplained of the timings. */
  readonly residual_ms: number;
}

/**
 * The places, delays and speed of sound that best explain the timings. The floor knows a spot only to part of a tile, so
 * the spots are solved for too. The one `without` is left out, and the search goes on `from` an earlier one.
 */
export function solve(
  planned: Ceiling["cards"],
  spots: readonly Spot[],
  { from, without }: { from?: Solution; without?: number } = {},
): Solution {
  const slack_m = planned.map((card) =>
    card.map((own) =>
      Math.min(
        DOUBT.microphone_m,
        ...card.filter((other) => other !== own).map(({ place }) => DOUBT.per_neighbour_m * apart_m(place, own.place)),
      )
    )
  );
  // First come the unknowns that have a prior, each in its own standard deviations; then when each clap was made.
  const priors = 1 + planned.reduce((sum, card) => sum + 3 + 4 * card.length, 0) + 3 * spots.length;
  const unpack = (values: readonly number[]): { ceiling: Ceiling; lags: number[][] } => {
    let at = 0;
    const next = (): number => values[at++];
    const vector = (): Vector => [next(), next(), next()];
    const sound_m_s = SOUND_M_S + DOUBT.sound_m_s * next();
    const cards = planned.map((card, c) => {
      const shift = vector();
      return card.map(({ channel, place }, m) => ({
        channel,
        place: add(add(place, shift, DOUBT.card_m), vector(), slack_m[c][m]),
        delay_s: DOUBT.delay_ms * next() / 1000,
      }));
    });
    const ceiling = { cards, sound_m_s };
    const lags = spots.flatMap((spot, s) => {
      const source = add(placeOf(spot), [DOUBT.spot_m * next(), DOUBT.spot_m * next(), DOUBT.height_m * next()]);
      return cards.map((_, card) => s === without ? [] : lags_ms(ceiling, card, spot, source));
    });
    return { ceiling, lags };
  };
  const errors_ms = (values: readonly number[]): number[] =>
    unpack(values).lags.flatMap((lags, i) => lags.map((lag) => lag - values[priors + i]));

  const start = new Array<number>(priors).fill(0);
  let values = from?.values ?? [...start, ...unpack(start).lags.map((lags) => quantile(lags, 0.5) || 0)];
  for (const timing_ms of from ? TIMING_MS.slice(-1) : TIMING_MS) {
    values = leastSquares(values, (tried) => [
      ...tried.slice(0, priors),
      ...errors_ms(tried).map((error) => forgiving(error / timing_ms)),
    ]).values;
  }
  return { ...unpack(values).ceiling, values, residual_ms: quantile(errors_ms(values).map(Math.abs), 0.5) };
}

/** How far from a spot its timings put it. Timings that say little cannot take it further than the size of a room. */
export function miss_m(ceiling: Ceiling, spot: Spot): number {
  const lagsAt = ([x_m, y_m]: readonly number[]): number[][] =>
    ceiling.cards.map((_, card) => lags_ms(ceiling, card, spot, add(placeOf(spot), [x_m, y_m, 0])));
  const { values: [x_m, y_m] } = leastSquares(
    [0, 0, ...lagsAt([0, 0]).map((lags) => quantile(lags, 0.5) || 0)],
    (tried) => [
      ...tried.slice(0, 2).map((off_m) => off_m / 5),
      ...lagsAt(tried).flatMap((lags, card) => lags.map((lag) => forgiving((lag - tried[2 + card]) / TIMING_MS[1]))),
    ],
  );
  return Math.hypot(x_m, y_m);
}
