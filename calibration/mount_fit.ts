import { Head } from "../edge/aiming/head.ts";
import { anglesOf, compose, rotationOf } from "../edge/aiming/rotation.ts";
import type { Geometry } from "../mqtt/topics/aiming.ts";
import { leastSquares } from "./least_squares.ts";

/** How far each unknown is expected to lie from the plan. Sightings soon outweigh these; they steady a fit on few. */
const DOUBT = {
  position_m: 0.7,
  spin_deg: 360,
  lean_deg: 15,
  travel: 0.08,
  /** The offset of the tilt motor's centre from the pan axis. The pan motor's cannot be told from a spin. */
  tilt_zero_deg: 1.5,
};
const DOUBTS = [
  DOUBT.position_m,
  DOUBT.position_m,
  DOUBT.position_m,
  DOUBT.spin_deg,
  DOUBT.lean_deg,
  DOUBT.lean_deg,
  DOUBT.travel,
  DOUBT.travel,
  DOUBT.tilt_zero_deg,
];
const SPIN = 3;

export interface MountFit {
  readonly head: Head;
  readonly extras: number[];
  /** The sum of the squared residuals, with those of the priors. */
  readonly cost: number;
}

export interface MountFitOptions {
  /** First guesses of further unknowns, such as a camera's roll. `residuals` must include any priors for them. */
  readonly extras?: readonly number[];
  /** Also try the head turned to each side and with its pan reversed, as riggers and menus leave them. */
  readonly anyWayRound?: boolean;
}

/** The position, rotation and true travel that best explain what was seen. Residuals are in standard deviations. */
export function fitMount(
  nominal: Geometry,
  residuals: (head: Head, extras: number[]) => number[],
  { extras = [], anyWayRound = false }: MountFitOptions = {},
): MountFit {
  const planned = rotationOf(nominal);
  const stretched = ([from, to]: number[], by: number, shift_deg: number): number[] =>
    [-0.5, 0.5].map((end) => (from + to) / 2 + shift_deg + end * (to - from) * by);

  const fits = (anyWayRound ? [1, -1] : [1]).flatMap((sense) => {
    // Turns are taken in the head's own frame, which has no blind spot for a head on a wall.
    const headAt = ([x, y, z, yaw_deg, pitch_deg, roll_deg, pan, tilt, zero_deg]: number[]): Head =>
      new Head({
        x_m: nominal.x_m + x,
        y_m: nominal.y_m + y,
        z_m: nominal.z_m + z,
        ...anglesOf(compose(planned, rotationOf({ yaw_deg, pitch_deg, roll_deg }))),
        pan_deg: stretched(nominal.pan_deg, sense * (1 + pan), 0),
        tilt_deg: stretched(nominal.tilt_deg, 1 + tilt, zero_deg),
      });
    return (anyWayRound ? [0, 90, -90, 180] : [0]).map((spin_deg): MountFit => {
      const start = [...DOUBTS.map(() => 0).with(SPIN, spin_deg), ...extras];
      const { values, cost } = leastSquares(start, (values) => [
        ...residuals(headAt(values), values.slice(DOUBTS.length)),
        ...DOUBTS.map((doubt, i) => values[i] / doubt),
      ]);
      // Where a reversed pan explains things no better, the plan is believed.
      return { head: headAt(values), extras: values.slice(DOUBTS.length), cost: cost + (sense < 0 ? 4 : 0) };
    });
  });
  return fits.reduce((best, fit) => fit.cost < best.cost ? fit : best);
}
