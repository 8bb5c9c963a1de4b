import { z } from "zod";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { ARENA_RADIUS_M } from "../../mqtt/topics/trials.ts";
import { type VideoSource, videoSource } from "../video/source.ts";

export interface OverheadConfig {
  readonly camera: VideoSource;
  readonly picture: readonly [width: number, height: number];
  readonly rate_hz: number;
  readonly arena: {
    readonly radius_m: number;
    readonly centre_px?: readonly [number, number];
    readonly radius_px?: number;
    readonly lamp_1_deg: number;
  };
  readonly discs: {
    /** In front, behind on the left, and behind on the right. */
    readonly colours: readonly [string, string, string];
    readonly diameter_m: number;
    /** The distance from the robot's middle to the middle of each disc. */
    readonly circle_m: number;
  };
}

export function overheadConfig(): ConfigSchema<OverheadConfig> {
  const colour = z.string().regex(/^#[\da-f]{6}$/i, 'must be a colour such as "#ff8800", in quotation marks');
  const pixels = z.number().min(0).max(4000);
  return z.strictObject({
    camera: videoSource.describe("`/dev/videoN`, an `rtsp://` address, `file:PATH` or `twin`."),
    picture: z.tuple([z.int().min(64).max(1280), z.int().min(64).max(960)]).default([320, 240])
      .describe("Width and height, to which it is scaled and cropped."),
    rate_hz: z.number().min(10).max(60).default(20).describe("Pictures a second."),
    arena: z.strictObject({
      radius_m: z.number().min(0.1).max(5).default(ARENA_RADIUS_M).describe("The radius of the wall."),
      centre_px: z.tuple([pixels, pixels]).optional().describe("From the top left. Default: the picture's middle."),
      radius_px: pixels.min(20).optional().describe("At the discs' height. Default: half the picture's shorter side."),
      lamp_1_deg: z.number().min(-360).max(360).default(0).describe("Anticlockwise from the picture's right."),
    }).prefault({}).describe("Where it is in the picture."),
    discs: z.strictObject({
      colours: z.tuple([colour, colour, colour]).default(["#2050e0", "#e02020", "#f078c0"])
        .describe("As the camera sees them: the one in front, the left one and the right one."),
      diameter_m: z.number().min(0.005).max(0.5).default(0.022).describe("The diameter of each disc."),
      circle_m: z.number().min(0.005).max(0.5).default(0.016).describe(
        "The distance from the robot's middle to the middle of each disc.",
      ),
    }).prefault({}).describe("An equilateral triangle on the robot's top."),
  }).superRefine((config, context) => {
    if (context.issues.length > 0 || config.discs.diameter_m * viewOf(config).px_per_m >= MIN_DISC_PX) return;
    context.addIssue({
      code: "custom",
      path: ["picture"],
      message: `leaves a disc under ${MIN_DISC_PX} pixels across`,
    });
  });
}

const MIN_DISC_PX = 5;

/** How the arena lies in the picture. */
export function viewOf(
  { picture, arena }: OverheadConfig,
): { centre_px: readonly number[]; px_per_m: number; turn_rad: number } {
  return {
    centre_px: arena.centre_px ?? picture.map((side) => side / 2),
    px_per_m: (arena.radius_px ?? Math.min(...picture) / 2) / arena.radius_m,
    turn_rad: arena.lamp_1_deg * Math.PI / 180,
  };
}

/** Each disc's place on the robot, and its red, green and blue. */
export function discsOf({ discs }: OverheadConfig): { x_m: number; y_m: number; rgb: Uint8Array }[] {
  return discs.colours.map((colour, i) => ({
    x_m: discs.circle_m * Math.cos(2 * Math.PI * i / 3),
    y_m: discs.circle_m * Math.sin(2 * Math.PI * i / 3),
    rgb: Uint8Array.fromHex(colour.slice(1)),
  }));
}
