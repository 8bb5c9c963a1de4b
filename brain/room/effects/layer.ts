import type { Colour } from "../../../core/colour.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";

/** What the effects know in one frame. */
export interface Scene {
  /** The time since the layer's mode came on. */
  readonly t_s: number;
  readonly dt_s: number;
  readonly load_kg: Float32Array;
  readonly visitors: readonly Visitor[];
  /** Those who have clapped since the last frame. */
  readonly clappers: readonly Visitor[];
}

/** Paints one frame over what the layers before it have painted. A layer is made anew each time its mode comes on. */
export type Layer = (canvas: Canvas, scene: Scene) => void;

/** A colour for every tile. */
export class Canvas {
  readonly rgb: Float32Array;

  constructor(tiles: number) {
    this.rgb = new Float32Array(3 * tiles);
  }

  /** Lays a colour over a tile. Opacity runs from 0 to 1. */
  paint(tile: number, colour: Colour, opacity: number): void {
    const { rgb } = this;
    const at = 3 * tile;
    rgb[at] += opacity * (colour[0] - rgb[at]);
    rgb[at + 1] += opacity * (colour[1] - rgb[at + 1]);
    rgb[at + 2] += opacity * (colour[2] - rgb[at + 2]);
  }
}
