// The two ways in which the floor beckons (Eng and others 2003, section 4.3.2).
import type { Colour } from "../../core/colour.ts";
import type { Brush } from "./easel.ts";

const FLASH_PERIOD_S = 0.5;
const BULLET = { period_s: 1, per_tile_s: 0.15, tail: 0.3 };
export const BULLET_TILES = 4;

export function paintFlash(brush: Brush, tile: number, colour: Colour, t_s: number): void {
  if (t_s % FLASH_PERIOD_S < FLASH_PERIOD_S / 2) brush(tile, colour);
}

/** A light that runs along the tiles, once a second. */
export function paintBullet(brush: Brush, tiles: readonly number[], colour: Colour, t_s: number): void {
  const head = Math.floor(t_s % BULLET.period_s / BULLET.per_tile_s);
  brush(tiles[head - 1] ?? -1, colour, BULLET.tail);
  brush(tiles[head] ?? -1, colour);
}
