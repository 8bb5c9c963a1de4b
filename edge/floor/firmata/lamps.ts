import { Outputs } from "../../firmata/outputs.ts";
import type { BoardConfig } from "./config.ts";

/** A board's lamps. */
export class Lamps extends Outputs<((red: number, green: number, blue: number) => void)[]> {
  constructor({ pins, common_anode: isAnode }: BoardConfig) {
    super(pins.flatMap(({ lamp }) => lamp), ({ Led }, board) =>
      pins.map(({ lamp }) => {
        if (lamp.length === 1) {
          const led = new Led({ board, pin: lamp[0], isAnode });
          led.brightness(0);
          return (red, green, blue) => led.brightness(Math.max(red, green, blue));
        }
        const led = new Led.RGB({ board, pins: [...lamp], isAnode });
        return (red, green, blue) => led.color(red, green, blue);
      }));
  }

  /** Red, green and blue for each tile. */
  show(rgb: Uint8Array): void {
    this.components.forEach((set, i) => set(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]));
  }
}
