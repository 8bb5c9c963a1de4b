import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

/** Larger patches are video, which does not cross the broker. */
export const MAX_PATCH_PIXELS = 64 * 64;
const HEAD_BYTES = 4;

export interface Patches {
  readonly width: number;
  readonly height: number;
  readonly grey: Uint8Array;
}

export const PATCHES = topic<Patches, "patches">({
  channel: "patches",
  owner: "stereo",
  kind: "stream",
  description: "What each eye sees, if it has up to 4,096 pixels.",
  binary: {
    version: 1,
    layout: "Width and height (uint16 each), then the left patch and the right, in rows from the top left (uint8).",
    fields: { width: "number", height: "number", grey: "bytes" },
    size: ({ grey }) => HEAD_BYTES + grey.length,
    write({ width, height, grey }, body) {
      body.setUint16(0, width, true);
      body.setUint16(2, height, true);
      new Uint8Array(body.buffer, body.byteOffset + HEAD_BYTES).set(grey);
    },
    read(body) {
      if (body.byteLength <= HEAD_BYTES) return undefined;
      const width = body.getUint16(0, true);
      const height = body.getUint16(2, true);
      const grey = new Uint8Array(body.buffer, body.byteOffset + HEAD_BYTES, body.byteLength - HEAD_BYTES);
      return grey.length === 2 * width * height ? { width, height, grey } : undefined;
    },
  },
});

const size = z.tuple([z.int().min(1).max(640), z.int().min(1).max(480)]).readonly();

export const EYES = topic({
  channel: "eyes",
  owner: "stereo",
  kind: "state",
  description: "How the patches are made.",
  schema: z.object({
    patch: size.describe("Width and height."),
    coding: z.enum(["raw", "on-off"]),
    offset_px: z.int(),
    vertical_px: z.int().describe("The misalignment that is being corrected."),
    url: z.string().max(500).optional().describe(
      "Of larger patches: an HTTP stream of their pixels alone, pair by pair.",
    ),
  }),
});
export type Eyes = Payload<typeof EYES>;

export const EYE_NAMES = ["left", "right"] as const;
const closed = z.array(z.enum(EYE_NAMES)).max(2).readonly();

export const VISUAL_MAPS = topic({
  channel: "visual-maps",
  owner: "vision",
  kind: "stream",
  description: "The maps that are growing from a stereo camera, twice a second.",
  schema: z.object({
    stereo: identifier.describe("The agent that it hears."),
    iterations: z.int(),
    plastic: z.boolean(),
    closed: closed.describe("The eyes that it ignores."),
    side: z.int().describe("The side of the topographic map."),
    centres: z.array(z.tuple([z.number(), z.number()])).describe("Where each of its cells looks, in pixels, by rows."),
    disorder: z.number().describe("Their mean distance from a perfect grid, in pixels."),
    field: z.array(z.number()).describe("Each pixel's share of the synapses on the cell in the middle."),
    cortex: size.describe("Width and height of the ocular dominance map."),
    dominance: z.array(z.int()).describe("For each of its cells, the left eye's share of the synapses, in percent."),
    binocular: z.number().describe("The share of them in which each eye has a fifth or more."),
  }),
});
export type VisualMaps = Payload<typeof VISUAL_MAPS>;

export const TEND_VISION = command({
  channel: "tend-vision",
  owner: "vision",
  description: "Experiments on the visual maps. What is left out stays as it is.",
  schema: z.object({
    closed: closed.optional().describe("The eyes to ignore."),
    plastic: z.boolean().optional(),
    regrow: z.boolean().optional().describe("Starts again from disordered synapses."),
  }),
  reply: z.object({}),
});
