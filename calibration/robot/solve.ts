import { clamp, quantile } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import type { Pose } from "../../core/odometry.ts";
import { USUAL_RESPONSE } from "../../edge/robot/response.ts";
import type { Response, RobotCalibration } from "../../mqtt/topics/robot.ts";
import type { Sample, Travel } from "./remote_robot.ts";

export type Geometry = Omit<RobotCalibration, "responses">;

/** A turn is sought between these multiples of what the data sheet says. */
export const TURN_RANGE = [0.7, 1.45] as const;
const TURN_STEP = 0.0005;
/** The usable part of a sensor's scale. Less is noise, and more may be clipped. */
const USABLE = { least: 0.015, most: 0.98 };
/** The wall must raise some reading by this much. */
const WALL = 0.1;
/** One turn may differ from the next by this share of the readings' variance. */
const MAX_MISMATCH = 0.15;

/** How far a wheel rolls in one turn of the robot: the shift at which the sensors' readings repeat. */
export function turnLength(samples: readonly Sample[], wheel: 0 | 1, expected_m: number): number {
  const places = samples.map(({ travel }) => Math.abs(travel[wheel]));
  const sensors = samples[0].proximity.map((_, i) => samples.map(({ proximity }) => proximity[i]));
  if (sensors.every((readings) => Math.max(...readings) - Math.min(...readings) < WALL)) {
    throw new Failure("No sensor saw the wall. Use white paper, and keep sunlight off it.");
  }
  const mismatch = (shift_m: number): number => {
    let sum = 0;
    let count = 0;
    for (let i = 0, j = 1; places[i] + shift_m < places.at(-1)!; i++, count++) {
      while (places[j] < places[i] + shift_m) j++;
      const past = (places[i] + shift_m - places[j - 1]) / (places[j] - places[j - 1]);
      for (const r of sensors) sum += (r[i] - r[j - 1] - past * (r[j] - r[j - 1])) ** 2;
    }
    return sum / count;
  };
  let best = { shift_m: NaN, cost: Infinity };
  for (let ratio = TURN_RANGE[0]; ratio <= TURN_RANGE[1]; ratio += TURN_STEP) {
    const cost = mismatch(ratio * expected_m);
    if (cost < best.cost) best = { shift_m: ratio * expected_m, cost };
  }
  if (best.cost < MAX_MISMATCH * sensors.reduce((sum, readings) => sum + variance(readings), 0)) return best.shift_m;
  throw new Failure(
    "Its readings did not repeat from turn to turn. Check that it touches nothing, that its wheels grip, and that the " +
      "site file has its model or its wheel_base_m right.",
  );
}

function variance(values: readonly number[]): number {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

/**
 * In a turn about one wheel, the other really rolls 2π wheel bases, which gives each wheel's scale in wheel bases. One
 * run along a ruler then gives the wheel base.
 */
export function geometryOf(run: Travel, measured_m: number, turns: Travel): Geometry {
  const wheel_base_m = measured_m / Math.PI / (Math.abs(run[0]) / turns[0] + Math.abs(run[1]) / turns[1]);
  const [left_scale, right_scale] = turns.map((turn_m) => 2 * Math.PI * wheel_base_m / turn_m);
  return { wheel_base_m, left_scale, right_scale };
}

/** The least that a sensor's axis has to go to a wall, while the robot spins with its axle this far from it. */
export function nearestRange({ x_m, y_m, heading_rad }: Pose, axle_m: number): number {
  const cos = Math.cos(heading_rad);
  const sin = Math.sin(heading_rad);
  return Math.sqrt(axle_m ** 2 - (y_m * cos - x_m * sin) ** 2) - (x_m * cos + y_m * sin);
}

/** One sensor's readings through one turn on the spot, in which it comes this near to the wall. */
export interface Sweep {
  readonly range_m: number;
  readonly readings: readonly number[];
}

/** `width_deg` is of the arc in which it read more than half of its peak, in the first sweep. */
export function responseOf(sweeps: readonly Sweep[], reference_m: number): Response & { width_deg: number } {
  const dark = quantile(sweeps.flatMap(({ readings }) => readings), 0.25);
  const peaks = sweeps.map(({ readings: r }) =>
    Math.max(...r.slice(2).map((_, i) => (r[i] + r[i + 1] + r[i + 2]) / 3))
  );
  const points = sweeps.flatMap(({ range_m }, i) =>
    peaks[i] - dark > USABLE.least && peaks[i] < USABLE.most
      ? [{ x: Math.log(reference_m / range_m), y: Math.log(peaks[i] - dark) }]
      : []
  );
  if (points.length === 0) return { ...USUAL_RESPONSE, dark, near: 0, width_deg: 0 };
  const mean = (of: (point: { x: number; y: number }) => number): number =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const x0 = mean(({ x }) => x);
  const y0 = mean(({ y }) => y);
  const slope = mean(({ x, y }) => (x - x0) * (y - y0)) / mean(({ x }) => (x - x0) ** 2);
  const exponent = points.length > 1 ? clamp(slope, 0.3, 5) : USUAL_RESPONSE.exponent;
  const { readings } = sweeps[0];
  const width_deg = 360 * readings.filter((reading) => reading > (dark + peaks[0]) / 2).length / readings.length;
  return { dark, near: Math.min(10, Math.exp(y0 - exponent * x0)), exponent, width_deg };
}
