import { buildTile, type Image } from "../../firmware/build.ts";
import { compileReflexes, reflexesSchema } from "../../firmware/reflexes.ts";
import { Chip, clocked, CYCLES_PER_MS, parseHex, type Timed } from "../support/avr.ts";

/** What a chip with a blank EEPROM shows under a step, whatever the weight. */
export const BUILT_IN_RGB = [0, 0, 255];
const BUILT_IN = { light_colour: "#0000ff", heavy_colour: "#0000ff", fade: "1ms" };
const LAMP_PINS = [6, 5, 3];

let image: Promise<Image> | undefined;

export function tileImage() {
  return image ??= buildTile(compileReflexes(reflexesSchema.parse(BUILT_IN)));
}

/** Puts a weight in the middle of a tile. A sensor gives 0.49 V unloaded, and 24.4 mV more for each kilogram. */
export function weigh(chip: Chip, kg: number) {
  chip.volts.fill((100.5 + 5 * kg / 3) * 5 / 1024, 0, 3);
}

/** The compiled firmware on chips whose UARTs are chained. */
export class EmulatedRing {
  readonly chips: Chip[];
  /** By the position that the cable leads into: what it does to the bytes on it. */
  readonly cables = new Map<number, (bytes: Timed[]) => Timed[]>();
  cycle = 0;
  #outgoing: Timed[] = [];
  #returning: Timed[] = [];

  constructor(hex: string, tiles: number, options: { holdingRegister?: boolean } = {}) {
    this.chips = Array.from({ length: tiles }, () => new Chip(parseHex(hex), options));
    for (const chip of this.chips) {
      weigh(chip, 0);
      chip.volts[3] = 0.75;
    }
  }

  send(bytes: Uint8Array, cyclesPerByte?: number) {
    this.#outgoing.push(...clocked(bytes, this.cycle, cyclesPerByte));
  }

  /** Returns the bytes that reach the host meanwhile. Nothing flows backwards, so chips can run one after another. */
  run(ms: number) {
    this.cycle += ms * CYCLES_PER_MS;
    let bytes = this.#outgoing.splice(0);
    this.chips.forEach((chip, position) => bytes = chip.run(this.cycle, this.cables.get(position)?.(bytes) ?? bytes));
    this.#returning.push(...bytes);
    const due = this.#returning.findLastIndex(([cycle]) => cycle <= this.cycle) + 1;
    return Uint8Array.from(this.#returning.splice(0, due), ([, byte]) => byte);
  }

  /** A tile's colour, from the duty cycles of its pins while `pass` runs some milliseconds. */
  async colour(position: number, pass: (ms: number) => unknown = (ms) => this.run(ms)) {
    const read = this.chips[position].meter(LAMP_PINS);
    await pass(43);
    return read();
  }
}
