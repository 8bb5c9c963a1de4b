import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { identifier } from "../../mqtt/topic.ts";
import { MAX_SCANNERS, type ScannerPose } from "../../mqtt/topics/scanners.ts";
import { describeLink, linkAddress } from "../link/address.ts";

const metres = z.number().min(-500).max(500);
/** Anything shorter would swallow people who stop to look at something. */
const LEAST_SETTLING_S = 10;

const scanner = z.strictObject({
  model: z.enum(["ld06", "ld19", "rplidar"]).describe("LDROBOT's LD06 or LD19, or any RPLIDAR in its standard scan."),
  link: linkAddress,
  x_m: metres.describe("Where its axis is, in the space."),
  y_m: metres,
  yaw_deg: z.number().min(-360).max(360).describe("Where its front points, anticlockwise from the x axis."),
  upside_down: z.boolean().default(false).describe("It hangs with its top toward the floor."),
});
export type ScannerConfig = z.output<typeof scanner>;

export const scannersConfig = z.strictObject({
  scanners: z.record(identifier, scanner).describe("Each scanner, by a name of your choice."),
  furniture_after: duration("15m").refine(
    (time_s) => time_s >= LEAST_SETTLING_S,
    `must be ${LEAST_SETTLING_S}s or more`,
  )
    .describe("Whatever stays in one place for this long becomes background."),
}).superRefine(({ scanners }, context) => {
  const entries = Object.entries(scanners);
  if (entries.length === 0 || entries.length > MAX_SCANNERS) {
    context.addIssue({ code: "custom", path: ["scanners"], message: `must name from 1 to ${MAX_SCANNERS} scanners` });
    return;
  }
  for (const [name, { link }] of entries) {
    if (link.scheme === "twin") continue;
    const [first] = entries.find(([, other]) => describeLink(other.link) === describeLink(link))!;
    if (first === name) continue;
    context.addIssue({ code: "custom", path: ["scanners", name, "link"], message: `is the link of ${first} already` });
  }
});
export type ScannersConfig = z.output<typeof scannersConfig>;

export function poseOf({ x_m, y_m, yaw_deg }: ScannerPose): ScannerPose {
  return { x_m, y_m, yaw_deg };
}
