import { clamp } from "../../core/arithmetic.ts";
import type { Colour } from "../../core/colour.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { DAB_BYTES, PAINT, PAINT_LASTS_MS } from "../../mqtt/topics/mind.ts";

/** Lays a colour over a tile. Opacity runs from 0 to 1. A tile of -1, which is off the floor, is passed over. */
export type Brush = (tile: number, colour: Colour, opacity?: number) => void;

/** Returns a function that shows a painting on the floor, for as long as it is called several times a second. */
export function easel({ bus, clock }: AgentContext): (painting: (brush: Brush) => void) => void {
  let shown: { bytes: number[]; at_ms: number } = { bytes: [], at_ms: -Infinity };
  return (painting) => {
    const bytes: number[] = [];
    const byte = (level: number): number => Math.round(255 * clamp(level));
    painting((tile, [red, green, blue], opacity = 1) => {
      if (tile >= 0) bytes.push(tile & 0xff, tile >> 8, byte(red), byte(green), byte(blue), byte(opacity));
    });
    const isSame = bytes.length === shown.bytes.length && bytes.every((each, i) => each === shown.bytes[i]);
    if (isSame && (bytes.length < DAB_BYTES || clock.now_ms() - shown.at_ms < PAINT_LASTS_MS / 3)) return;
    shown = { bytes, at_ms: clock.now_ms() };
    bus.publish(PAINT, { dabs: Uint8Array.from(bytes) });
  };
}
