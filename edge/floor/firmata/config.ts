import { z } from "zod";
import { tileList } from "../../../core/tile_names.ts";
import { SENSORS } from "../../../firmware/ring_frame.ts";
import type { SiteFacts } from "../../../mqtt/agent.ts";
import { analoguePin, digitalPin } from "../../firmata/pins.ts";
import { linkAddress } from "../../link/address.ts";
import type { ChainConfig } from "../chain.ts";

/** How one tile is wired. Analogue inputs are channels: 0 is A0. */
export interface TilePins {
  readonly sensors: readonly number[];
  /** Red, green and blue, or one pin for a plain lamp. */
  readonly lamp: readonly number[];
  readonly temperature?: number;
}

export interface BoardConfig extends ChainConfig {
  /** One for each of `tiles`. */
  readonly pins: readonly TilePins[];
  readonly common_anode: boolean;
  readonly reference_v: number;
}

/** All the analogue inputs and PWM outputs of an Uno. */
const UNO_PINS: readonly TilePins[] = [
  { sensors: [0, 1, 2], lamp: [3, 5, 6] },
  { sensors: [3, 4, 5], lamp: [9, 10, 11] },
];

const tilePins = z.strictObject({
  sensors: z.array(analoguePin).min(1).max(SENSORS, `must be at most ${SENSORS} pins`)
    .describe("One to three analogue pins, such as `[A0, A1, A2]`."),
  lamp: z.array(digitalPin)
    .refine(({ length }) => length === 1 || length === 3, "must be three pins (red, green, blue) or one")
    .describe("PWM pins: red, green and blue, or one for a plain lamp."),
  temperature: analoguePin.optional().describe("The analogue pin of a TMP36."),
});

export function boardSchema({ floor }: SiteFacts): z.ZodType<BoardConfig> {
  return z.strictObject({
    link: linkAddress,
    tiles: tileList(floor).describe("Names or ranges, in the order of `pins`."),
    pins: z.array(tilePins).min(1).optional()
      .describe("One entry for each tile. Default: A0 to A2 with 3, 5, 6; then A3 to A5 with 9, 10, 11."),
    common_anode: z.boolean().default(false).describe("The lamps light when their pins are low."),
    reference_v: z.number().min(1).max(5.5).default(5).describe("The converter's full scale, for the TMP36."),
  }).transform((board, context) => {
    const refuse = (path: (string | number)[], message: string): void =>
      context.addIssue({ code: "custom", path, message });
    const pins = board.pins ?? UNO_PINS.slice(0, board.tiles.length);
    if (floor && pins.length !== board.tiles.length) {
      const given = board.pins ? `it has ${pins.length}` : `the default is for up to ${UNO_PINS.length}`;
      refuse(["pins"], `needs one entry for each of the board's ${board.tiles.length} tiles; ${given}`);
    }
    const users = new Map<string, string>();
    pins.forEach((tile, position) => {
      for (const { key, name } of usesOf(tile)) {
        if (users.has(name)) refuse(["pins", position, key], `pin ${name} is used twice: also for ${users.get(name)}`);
        else users.set(name, `the ${key} of entry ${position + 1}`);
      }
    });
    return { ...board, pins };
  });
}

export interface PinUse {
  readonly key: keyof TilePins;
  /** The pin's name, as the site file writes it. */
  readonly name: string;
  /** A pin for a lamp, and otherwise a channel. */
  readonly number: number;
}

export function usesOf({ sensors, lamp, temperature }: TilePins): PinUse[] {
  const input = (key: keyof TilePins, number: number): PinUse => ({ key, name: `A${number}`, number });
  return [
    ...sensors.map((channel) => input("sensors", channel)),
    ...temperature === undefined ? [] : [input("temperature", temperature)],
    ...lamp.map((number): PinUse => ({ key: "lamp", name: String(number), number })),
  ];
}

/** The analogue channels that a board must report, lowest first. */
export function channelsOf({ pins }: BoardConfig): number[] {
  return pins.flatMap(usesOf).filter(({ key }) => key !== "lamp").map(({ number }) => number).sort((a, b) => a - b);
}
