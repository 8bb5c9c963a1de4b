import { z } from "zod";
import { DOOR_USES } from "../../core/space.ts";
import { identifier } from "../../mqtt/topic.ts";

export const MAX_CORNERS = 200;
export const MAX_DOORS = 32;
export const MAX_ZONES = 100;
/** The wizards fit to nine places, and check on a tenth. */
const MARKS = { least: 10, most: 100 };
const MAX_EXTENT_M = 500;

const coordinate = z.number().min(-MAX_EXTENT_M).max(MAX_EXTENT_M);
const length = z.number().min(0.1).max(MAX_EXTENT_M);

const corner = z.union([
  z.tuple([coordinate, coordinate]).transform(([x_m, y_m]) => ({ x_m, y_m })),
  z.strictObject({ x_m: coordinate, y_m: coordinate }),
], { error: `must be a place such as [2, -1.5], in metres and within ${MAX_EXTENT_M} m of the origin` });

const outline = z.array(corner).min(3, "needs at least three corners").max(MAX_CORNERS);

function named<T>(entry: z.ZodType<T>, most: number, what: string): z.ZodType<Record<string, T>> {
  return z.record(identifier, entry).refine(
    (all) => Object.keys(all).length <= most,
    `must list at most ${most} ${what}`,
  );
}

const door = z.strictObject({
  x_m: coordinate.describe("The middle of the door."),
  y_m: coordinate,
  width_m: length.default(1),
  use: z.enum(DOOR_USES).default("both").describe(
    "Which way visitors are meant to go. Arrivals are counted at any door.",
  ),
});

const zone = z.strictObject({
  outline: outline.optional().describe("Its corners, for a zone of any shape."),
  x_m: coordinate.optional().describe("Instead, the middle of a circle or a rectangle."),
  y_m: coordinate.optional(),
  radius_m: length.optional().describe("For a circle."),
  width_m: length.optional().describe("For a rectangle: its size along x."),
  depth_m: length.optional().describe("For a rectangle: its size along y."),
}).refine(
  (keys) => ["outline", "radius_m x_m y_m", "depth_m width_m x_m y_m"].includes(Object.keys(keys).sort().join(" ")),
  "needs an outline; or x_m, y_m and radius_m; or x_m, y_m, width_m and depth_m",
);

export const spaceSection = z.strictObject({
  width_m: length.optional().describe("The size along x of a rectangular room, whose middle is the origin."),
  depth_m: length.optional().describe("Its size along y."),
  outline: outline.optional().describe(
    "Instead, the corners of a room of any shape, in order, each as `[x, y]` in metres.",
  ),
  cell_m: z.number().min(0.1).max(5).optional()
    .describe("The side of the squares that behaviours paint. Default: 0.5. With a `floor`, its tiles are the cells."),
  doors: named(door, MAX_DOORS, "doors").optional()
    .describe("By name. Default: a way in at the middle of the left side, and a way out at the right."),
  zones: named(zone, MAX_ZONES, "zones").optional().describe("By name. The `zones` agent says who is in each."),
  marks: named(corner, MARKS.most, "marks")
    .refine((all) => Object.keys(all).length >= MARKS.least, `must list at least ${MARKS.least} marks`).optional()
    .describe("Tape marks for [calibration without tiles](calibration.md#without-tiles), by name, each as `[x, y]`."),
}).superRefine(({ width_m, depth_m, outline }, context) => {
  const refuse = (message: string): void => context.addIssue({ code: "custom", message });
  if (outline && (width_m ?? depth_m) !== undefined) {
    refuse("needs either an outline or a width and depth, and has both");
  } else if ((width_m === undefined) !== (depth_m === undefined)) refuse("needs both width_m and depth_m");
});

export type SpaceSection = z.output<typeof spaceSection>;
