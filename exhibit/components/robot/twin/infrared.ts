import type { Pose } from "../../../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { Box } from "./box.ts";

/** K-Team's readings of white paper for the Khepera II, of 1023, by distance in millimetres. */
const WHITE_PAPER = [[10, 1000], [20, 450], [30, 275], [40, 190], [50, 150], [60, 125], [80, 100], [100, 80]];
const DARK = 50;
const FULL_SCALE = 1023;
/** The Khepera's `reference_m`. Other robots' sensors have the same curve, stretched to theirs. */
const REFERENCE_MM = 15;
const LOG_CURVE = WHITE_PAPER.map(([mm, reading]) => [Math.log(mm), Math.log(reading - DARK)]);

/** A sensor's lobe, which has fallen to half at 27° from its axis. */
const RAYS = [-50, -40, -30, -20, -10, 0, 10, 20, 30, 40, 50].map((angle_deg) => {
  const angle_rad = angle_deg * RADIANS_PER_DEGREE;
  return { sin: Math.sin(angle_rad), cos: Math.cos(angle_rad), weight: Math.cos(angle_rad) ** 6 };
});

function interpolated(range_mm: number): number {
  const at = Math.log(Math.max(1, range_mm));
  let i = 1;
  while (i < LOG_CURVE.length - 1 && LOG_CURVE[i][0] < at) i++;
  const [x0, y0] = LOG_CURVE[i - 1];
  const [x1, y1] = LOG_CURVE[i];
  return Math.exp(y0 + (y1 - y0) * (at - x0) / (x1 - x0));
}

const STEPS_PER_MM = 4;
const ECHOES = Float64Array.from({ length: 400 * STEPS_PER_MM }, (_, i) => interpolated((i + 0.5) / STEPS_PER_MM));
const echoAt = (range_mm: number): number => ECHOES[Math.floor(STEPS_PER_MM * Math.max(0, range_mm))] ?? 0;

/** So that the whole lobe, square to white paper at the reference distance, reads as the table does. */
const LOBE_GAIN = echoAt(REFERENCE_MM) /
  RAYS.reduce((sum, { cos, weight }) => sum + weight * cos * echoAt(REFERENCE_MM / cos), 0);

/** As a share of full scale, without noise or clipping. Paper scatters by Lambert's law. */
export function reflection(box: Box, { x_m, y_m, heading_rad }: Pose, gain: number, reference_m: number): number {
  let sum = 0;
  const dx = Math.cos(heading_rad);
  const dy = Math.sin(heading_rad);
  for (const { sin, cos, weight } of RAYS) {
    const { range_m, squareness, albedo } = box.cast(x_m, y_m, dx * cos - dy * sin, dy * cos + dx * sin);
    sum += weight * squareness * albedo * echoAt(REFERENCE_MM * range_m / reference_m);
  }
  return (DARK + gain * LOBE_GAIN * sum) / FULL_SCALE;
}
