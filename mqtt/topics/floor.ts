import { z } from "zod";
import { command, topic } from "../topic.ts";

/** The tiles that bear weight, by index. All of the sender's other tiles bear none. */
export interface LoadFrame {
  readonly tiles: ArrayLike<number>;
  readonly kg: ArrayLike<number>;
}

const STEPS_PER_KG = 100;

export const LOAD = topic<LoadFrame>({
  channel: "load",
  owner: "floor",
  kind: "stream",
  description: "Calibrated load, once per cycle of the rings. `t_ms` is when the last ring answered.",
  binary: {
    version: 1,
    layout: "For each tile that bears 3 kg or more: its index (uint16) and its load in units of 10 g (uint16).",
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
}

export const COLOURS = topic<ColourFrame>({
  channel: "colours",
  owner: "effects",
  kind: "stream",
  description: "What every tile should show. After 250 ms without a frame, tiles go back to their reflexes.",
  binary: {
    version: 1,
    layout: "The `t_ms` of the load frame that it answers, or 0 (float64); then red, green and blue (uint8 each) " +
      "for every tile of the floor, in order of index.",
    size: ({ rgb }) => 8 + rgb.length,
    write({ answers_ms, rgb }, body) {
      body.setFloat64(0, answers_ms, true);
      new Uint8Array(body.buffer, body.byteOffset + 8).set(rgb);
    },
    read(body) {
      if (body.byteLength < 8 || (body.byteLength - 8) % 3 !== 0) return undefined;
      const rgb = new Uint8Array(body.buffer, body.byteOffset + 8, body.byteLength - 8);
      return { answers_ms: body.getFloat64(0, true), rgb };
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
    angle_rad: z.number().describe("From a tile to one of its neighbours."),
    tiles: z.array(z.object({ index: z.int(), name: z.string(), ring: z.string(), x_m: z.number(), y_m: z.number() })),
  }),
});

export const TARE = command({
  channel: "tare",
  owner: "floor",
  description: "Takes what the tiles bear now as their unloaded reading. Nobody may stand on them.",
  schema: z.object({ tiles: z.array(z.string()).optional().describe("By name. Default: all of the agent's tiles.") }),
  reply: z.object({ tared: z.int() }),
});
