import { z } from "zod";
import { tileList } from "../../../core/tile_names.ts";
import { SENSORS } from "../../../firmware/ring_frame.ts";
import type { SiteFacts } from "../../../mqtt/agent.ts";
import { linkAddress } from "../../link/address.ts";
import type { ChainConfig } from "../chain.ts";
import { BOTH_DIRECTIONS, DIRECTIONS, hex, LIMITS, WORDS_BY_LENGTH_CODE } from "./bus.ts";
import type { TileMap } from "./image.ts";

/** Where something starts among a gateway's registers. */
export interface Place {
  readonly table: "input" | "holding";
  readonly address: number;
}

export interface BusConfig extends ChainConfig {
  readonly unit: number;
  readonly id_code: number;
  readonly length_code: number;
  /** How many words each tile has, as its length code says. */
  readonly words: number;
  readonly inputs: Place;
  readonly outputs: Place;
  readonly ids?: Place;
  readonly running?: Place & { readonly bit: number };
  readonly map: TileMap;
}

type Refuse = (path: string[], message: string) => void;

const REGISTERS = 65_536;
const DEFAULT_FULL_SCALE = { 1: 255, 2: 4095 };
const HEX_HINT = "write hexadecimal with 0x in front";

const address = z.int().min(0).max(REGISTERS - 1).describe("The address of the first register, counted from 0.");
const table = z.enum(["input", "holding"]).default("input").describe("Read by function 4, or by function 3.");
const offset = z.int().min(0);

const idCode = z.int().min(0).max(0xff).superRefine((code, context) => {
  const direction = code & BOTH_DIRECTIONS;
  if (direction === BOTH_DIRECTIONS) return;
  const message = `${hex(code)} is a device with ${DIRECTIONS[direction]}, and a tile has inputs and outputs, ` +
    `as 0x03 and 0x33 do; ${HEX_HINT}`;
  context.addIssue({ code: "custom", message });
});

const lengthCode = z.int().min(0).superRefine((code, context) => {
  if (WORDS_BY_LENGTH_CODE.has(code)) return;
  const known = [...WORDS_BY_LENGTH_CODE].map(([code, words]) => `${hex(code)} (${words})`).join(", ");
  const message = `${hex(code)} is not the length code of 1 to 32 words; those are ${known}; ${HEX_HINT}`;
  context.addIssue({ code: "custom", message });
});

const tileMap = z.strictObject({
  sensors: z.array(offset).min(1).max(SENSORS, `must be at most ${SENSORS} offsets`).optional()
    .describe("The first byte of each sensor. Default: three, one after another from 0."),
  sensor_bytes: z.literal([1, 2]).default(2).describe("How many bytes each sensor has, high byte first."),
  full_scale: z.int().min(1).max(0xffff).optional()
    .describe("The reading that stands for 4092 counts. Default: 4095, or 255 for one byte."),
  temperature: offset.optional().describe("A signed byte, in °C."),
  lamp: z.array(offset).refine(({ length }) => length === 1 || length === 3, "must be three offsets or one")
    .default([0, 1, 2]).describe("The bytes of red, green and blue, or one for a plain lamp. Default: `[0, 1, 2]`."),
}).transform((map): TileMap => ({
  ...map,
  sensors: map.sensors ?? Array.from({ length: SENSORS }, (_, i) => i * map.sensor_bytes),
  full_scale: map.full_scale ?? DEFAULT_FULL_SCALE[map.sensor_bytes],
}));

export function busSchema({ floor }: SiteFacts): z.ZodType<BusConfig> {
  return z.strictObject({
    link: linkAddress.describe("The gateway, as `tcp:HOST:502`, or `twin`."),
    tiles: tileList(floor).describe("In the order of the process image: names, or ranges such as `0..59`."),
    unit: z.int().min(0).max(255).default(1).describe("The gateway's Modbus unit id."),
    id_code: idCode.default(0x33).describe("The ID code of every tile. The default is 0x33: analogue, in and out."),
    length_code: lengthCode.default(0x04).describe(
      "The length code of every tile. It gives the width: 0x04 is four words.",
    ),
    inputs: z.strictObject({ table, address: address.default(0) }).prefault({}).describe("The tiles' input words."),
    outputs: z.strictObject({ address: address.default(0) }).prefault({})
      .describe("Their output words, in the holding registers."),
    ids: z.strictObject({ table, address }).optional().describe("The tiles' ID registers, if the gateway lists them."),
    running: z.strictObject({ table, address, bit: z.int().min(0).max(15).describe("0 is the lowest.") }).optional()
      .describe("A bit that is set while the bus runs. Without it, a stopped bus looks like stuck sensors."),
    map: tileMap.prefault({}).describe("Where things lie within a tile's words, in bytes from 0."),
  }).transform((written, context) => {
    const refuse: Refuse = (path, message) => context.addIssue({ code: "custom", path, message });
    const words = WORDS_BY_LENGTH_CODE.get(written.length_code)!;
    const config: BusConfig = { ...written, words, outputs: { ...written.outputs, table: "holding" } };
    if (config.link.scheme !== "tcp" && config.link.scheme !== "twin") {
      refuse(["link"], "must be the gateway's tcp:HOST:PORT, or twin; a PC's own port cannot be an INTERBUS master");
    }
    for (const check of [checkLimits, checkMap, checkRegisters]) check(config, refuse);
    return config;
  });
}

/** The registers that the driver uses, by their key. */
export function spansOf(config: BusConfig): (Place & { readonly key: string; readonly count: number })[] {
  const tiles = config.tiles.length;
  const counts = { inputs: tiles * config.words, outputs: tiles * config.words, ids: tiles, running: 1 };
  return Object.entries(counts).flatMap(([key, count]) => {
    const place = config[key as keyof typeof counts];
    return place ? [{ ...place, key, count }] : [];
  });
}

function checkLimits({ tiles: { length }, words }: BusConfig, refuse: Refuse): void {
  const most = Math.min(LIMITS.devices, Math.floor(LIMITS.bytes / (2 * words)));
  if (length <= most) return;
  const broken = [
    ...length > LIMITS.devices ? [`${LIMITS.devices} remote devices`] : [],
    ...2 * words * length > LIMITS.bytes ? [`${LIMITS.bytes} bytes of I/O`] : [],
  ];
  refuse(
    ["tiles"],
    `${length} tiles of ${2 * words} bytes pass the bus's limit of ${broken.join(" and ")}; ` +
      `use ${most} or fewer on each of ${Math.ceil(length / most)} buses`,
  );
}

function checkMap({ map, words, length_code }: BusConfig, refuse: Refuse): void {
  const inputs = {
    sensors: map.sensors.flatMap((first) => map.sensor_bytes === 2 ? [first, first + 1] : [first]),
    temperature: map.temperature === undefined ? [] : [map.temperature],
  };
  for (const direction of [inputs, { lamp: map.lamp }]) {
    const taken: number[] = [];
    for (const [key, bytes] of Object.entries(direction)) {
      const outside = bytes.find((byte) => byte >= 2 * words);
      const twice = bytes.find((byte, i) => taken.includes(byte) || bytes.indexOf(byte) < i);
      taken.push(...bytes);
      if (outside !== undefined) {
        const width = `length code ${hex(length_code)} gives a tile bytes 0 to ${2 * words - 1}`;
        refuse(["map", key], `needs byte ${outside}, but ${width}`);
      } else if (twice !== undefined) refuse(["map", key], `byte ${twice} is used twice`);
    }
  }
  if (map.full_scale >= 256 ** map.sensor_bytes) refuse(["map", "full_scale"], "must be at most 255 for one byte");
}

function checkRegisters(config: BusConfig, refuse: Refuse): void {
  const spans = spansOf(config);
  spans.forEach(({ key, table, address, count }, i) => {
    if (address + count > REGISTERS) {
      refuse([key], `${count} registers from ${address} pass the last one; use ${REGISTERS - count} or lower`);
    }
    const other = spans.slice(0, i).find((span) =>
      span.table === table && span.address < address + count && address < span.address + span.count
    );
    if (other) {
      refuse([key], `overlaps ${other.key}: ${table} registers ${other.address} to ${other.address + other.count - 1}`);
    }
  });
}
