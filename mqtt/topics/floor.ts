import { z } from "zod";
import { command, topic } from "../topic.ts";

/** The tiles that bear weight, by index. All of the sender's other tiles bear none. */
export interface LoadFrame {
  readonly tiles: ArrayLike<number>;
  readonly kg: ArrayLike<number>;
}

const STEPS_PER_KG = 100;

export const LOAD = topic<LoadFrame, "load">({
  channel: "load",
  owner: "floor",
  kind: "stream",
  period_ms: 200,
  description: "Calibrated load, once per cycle. `t_ms` is when the last of the tiles answered.",
  binary: {
    version: 1,
    layout: "For each tile that bears 3 kg or more: its index (uint16) and its load in units of 10 g (uint16).",
    fields: { tiles: "numbers", kg: "numbers" },
    size: ({ tiles }) => 4 * tiles.length,
    write({ tiles, kg }, body) {
      for (let i = 0; i < tiles.length; i++) {
        body.setUint16(4 * i, tiles[i], true);
        body.setUint16(4 * i + 2, Math.min(0xffff, Math.round(kg[i] * STEPS_PER_KG)), true);
      }
    },
    read(body) {
      if (body.byteLength % 4 !== 0) return undefined;
      const frame = { tiles: [] as number[], kg: [] as number[] };
      for (let at = 0; at < body.byteLength; at += 4) {
        frame.tiles.push(body.getUint16(at, true));
        frame.kg.push(body.getUint16(at + 2, true) / STEPS_PER_KG);
      }
      return frame;
    },
  },
});

export interface ColourFrame {
  /** The `t_ms` of the load frame that these colours answer, or 0. */
  readonly answers_ms: number;
  /** Red, green and blue for each tile of the whole floor. */
  readonly rgb: Uint8Array;
  /** One bit for each tile, lowest first. A tile whose bit is set is left to its reflexes. */
  readonly reflexes?: Uint8Array;
}

/** `answers_ms` and the number of tiles. */
const COLOURS_HEAD_BYTES = 10;

export const COLOURS = topic<ColourFrame, "colours">({
  channel: "colours",
  owner: "effects",
  kind: "stream",
  period_ms: 200,
  sole: true,
  description: "What every tile should show. Within 250 ms of the last frame, tiles go back to their reflexes.",
  binary: {
    version: 1,
    layout:
      "The `t_ms` of the load frame that it answers, or 0 (float64); the number of tiles on the floor (uint16); " +
      "and red, green and blue (uint8 each) for each, in order of index. It may end with one bit for each tile, " +
      "lowest first, which leaves that tile to its reflexes if set.",
    fields: { answers_ms: "number", rgb: "bytes", reflexes: "optional bytes" },
    size: ({ rgb, reflexes }) => COLOURS_HEAD_BYTES + rgb.length + (reflexes?.length ?? 0),
    write({ answers_ms, rgb, reflexes = [] }, body) {
      body.setFloat64(0, answers_ms, true);
      body.setUint16(8, rgb.length / 3, true);
      const rest = new Uint8Array(body.buffer, body.byteOffset, body.byteLength).subarray(COLOURS_HEAD_BYTES);
      rest.set(rgb);
      rest.set(reflexes, rgb.length);
    },
    read(body) {
      if (body.byteLength < COLOURS_HEAD_BYTES) return undefined;
      const tiles = body.getUint16(8, true);
      const rest = new Uint8Array(
        body.buffer,
        body.byteOffset + COLOURS_HEAD_BYTES,
        body.byteLength - COLOURS_HEAD_BYTES,
      );
      const frame = { answers_ms: body.getFloat64(0, true), rgb: rest.subarray(0, 3 * tiles) };
      if (rest.length === 3 * tiles) return frame;
      return rest.length === 3 * tiles + Math.ceil(tiles / 8)
        ? { ...frame, reflexes: rest.subarray(3 * tiles) }
        : undefined;
    },
  },
});

export const LAYOUT = topic({
  channel: "layout",
  owner: "floor",
  kind: "state",
  description: "The tiles that this agent drives, with the indices that binary frames use.",
  schema: z.object({
    shape: z.enum(["hexagon", "square"]),
    pitch_m: z.number(),
    angle_rad: z.number().describe("The direction from a tile to one of its neighbours."),
    tiles: z.array(z.object({ index: z.int(), name: z.string(), chain: z.string(), x_m: z.number(), y_m: z.number() })),
  }),
});

export const TARE = command({
  channel: "tare",
  owner: "floor",
  description: "Takes what the tiles bear now as their unloaded reading. Nobody may stand on them.",
  schema: z.object({ tiles: z.array(z.string()).optional().describe("By name. Default: all of the agent's tiles.") }),
  reply: z.object({ tared: z.int() }),
});

/** A tile's signal as a multiple of the nominal 20 counts per kilogram. */
export const GAIN: z.ZodNumber = z.number().min(0.2).max(5);

const slot = {
  tile: z.string().describe("The tile's name."),
  chain: z.string().describe("The name of its ring, board or bus."),
  position: z.int().nonnegative().describe("On that, from 0."),
  gain: GAIN.describe("Its signal as a multiple of 20 counts per kg."),
};
const counts = z.array(z.number().min(0).max(4095).nullable()).length(3);

export const READINGS = command({
  channel: "readings",
  owner: "floor",
  description: "Asks what every sensor reads now, before any baseline or check.",
  schema: z.object({}),
  reply: z.object({
    tiles: z.array(
      z.object({ ...slot, counts: counts.describe("`null` for a sensor that is absent or out of reach.") }),
    ),
  }),
});

export const HIGHLIGHT_LASTS_MS = 2000;

const level = z.int().min(0).max(255);

export const HIGHLIGHT = command({
  channel: "highlight",
  owner: "floor",
  description: "Lights some tiles and darkens the rest, whatever the brain says, for 2 s.",
  schema: z.object({
    tiles: z.array(z.object({ tile: slot.tile, colour: z.array(level).length(3).describe("Red, green and blue.") }))
      .nullable().describe("`null` ends it now."),
  }),
  reply: z.object({}),
});

export const calibratedTile = z.object({ ...slot, zero_counts: counts.optional().describe("Each sensor, unloaded.") });
export type CalibratedTile = z.infer<typeof calibratedTile>;

export const CALIBRATE = command({
  channel: "calibrate",
  owner: "floor",
  description: "Replaces the agent's calibration, after keeping a dated copy of the last one.",
  schema: z.object({ tiles: z.array(calibratedTile).describe("Every one of the agent's tiles.") }),
  reply: z.object({ backup: z.string().optional().describe("The copy's path on the agent's host.") }),
});
