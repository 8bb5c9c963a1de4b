import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";

/** The most beams in one scan. The finest scanners that suit a room have about 4,000. */
export const MAX_BEAMS = 8192;
export const MAX_RANGE_M = 200;
export const MAX_SCANNERS = 64;

const metres = z.number().min(-1000).max(1000);
const range = z.number().min(0).max(MAX_RANGE_M);
const step = z.number().min(360 / MAX_BEAMS / 8).max(10).describe("The angle between neighbouring beams.");

export const scannerPose = z.object({
  x_m: metres,
  y_m: metres,
  yaw_deg: z.number().min(-360).max(360).describe("Where its front points, anticlockwise from the x axis."),
});
export type ScannerPose = z.infer<typeof scannerPose>;

export const foreground = z.object({
  step_deg: step,
  angles_deg: z.array(z.number().min(-720).max(720)).max(MAX_BEAMS)
    .describe("From the scanner's front, anticlockwise as seen from above, in the order of the scan."),
  ranges_m: z.array(range).max(MAX_BEAMS),
  ages_ms: z.array(z.number().min(0).max(2000)).max(MAX_BEAMS).describe("How long before the scan's end each was."),
});
/** The returns of one scan that are not background. */
export type Foreground = z.infer<typeof foreground>;

export const surroundings = z.object({
  first_deg: z.number().min(-720).max(720),
  step_deg: step,
  ranges_m: z.array(range).max(MAX_BEAMS).describe("The background in each direction, or 0 where there is none."),
  reach_m: range.describe("The furthest that it has seen."),
});
/** What a scanner sees of the empty room. */
export type Surroundings = z.infer<typeof surroundings>;

const returns = z.object({
  scanner: identifier,
  pose: scannerPose,
  knocked: z.boolean().optional().describe("It has been moved, so its pose is wrong."),
  ...foreground.shape,
}).refine(
  ({ angles_deg, ranges_m, ages_ms }) => angles_deg.length === ranges_m.length && ages_ms.length === ranges_m.length,
  "must have an angle and an age for each range",
);
export type Returns = z.infer<typeof returns>;

export const RETURNS = topic({
  channel: "returns",
  owner: "scanners",
  kind: "stream",
  description: "What one scan met that is not background. `t_ms` is when the scan ended.",
  schema: returns,
});

export const SCANNER_STATUSES = ["starting", "working", "stopped", "blocked", "knocked"] as const;
export type ScannerStatus = typeof SCANNER_STATUSES[number];

const scannerState = z.object({
  name: identifier,
  status: z.enum(SCANNER_STATUSES),
  pose: scannerPose.describe("As it was calibrated, or else as the site file has it."),
  calibrated: z.boolean(),
  surroundings,
});
export type ScannerState = z.infer<typeof scannerState>;

export const SCANNERS = topic({
  channel: "scanners",
  owner: "scanners",
  kind: "state",
  description: "Where each laser scanner is, whether it works, and what it sees of the empty room.",
  schema: z.object({ scanners: z.array(scannerState).max(MAX_SCANNERS) }),
});

export const RELEARN = command({
  channel: "relearn",
  owner: "scanners",
  description: "Takes all that the scanners see now for background, as after furniture has been moved.",
  schema: z.object({}),
  reply: z.object({}),
});

export const PLACE_SCANNERS = command({
  channel: "place-scanners",
  owner: "scanners",
  description: "Stores the measured poses of scanners, and uses them.",
  timeout_ms: 10_000,
  schema: z.object({ scanners: z.array(z.object({ name: identifier, pose: scannerPose })).max(MAX_SCANNERS) }),
  reply: z.object({ backup: z.string().optional().describe("Where the calibration before this one is kept.") }),
});

export const SCANNER_FAULTS = ["stopped", "blocked", "knocked", "garbled", "unhealthy", "none"] as const;
export type ScannerFault = typeof SCANNER_FAULTS[number];

export const HANDLE_SCANNER = command({
  channel: "handle-scanner",
  owner: "twin",
  description: "Breaks or mends a simulated scanner, and measures where it really is. No agent does.",
  schema: z.object({
    scanner: z.string().max(100).describe("Its name, or `AGENT/NAME`."),
    fault: z.enum(SCANNER_FAULTS).optional()
      .describe("`knocked` turns it by 10°. `unhealthy` has an RPLIDAR stop itself until it is reset."),
  }),
  reply: scannerPose,
});

/** The place in the space of what a scanner sees at this angle and range. */
export function placeOf(pose: ScannerPose, angle_deg: number, range_m: number): { x_m: number; y_m: number } {
  const bearing_rad = (pose.yaw_deg + angle_deg) * Math.PI / 180;
  return { x_m: pose.x_m + range_m * Math.cos(bearing_rad), y_m: pose.y_m + range_m * Math.sin(bearing_rad) };
}

/** The index of the direction that is nearest to an angle, in a fan of evenly spaced ones. It may be past the last. */
export function directionOf(fan: { first_deg: number; step_deg: number }, angle_deg: number): number {
  const turned_deg = angle_deg - fan.first_deg + fan.step_deg / 2;
  return Math.floor((turned_deg - 360 * Math.floor(turned_deg / 360)) / fan.step_deg);
}
