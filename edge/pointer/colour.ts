import type { Pointing } from "../../mqtt/topics/bridge.ts";

/** A pixel has a colour if that channel is this many times both of the others, and not dark. Skin is not that red. */
const PIXEL = { ratio: 1.7, least: 60 };
/** A colour counts only if it fills this share of the picture. */
const MIN_SHARE = 0.1;

export function dominantColour(rgb: Uint8Array): Pointing["colour"] {
  let red = 0;
  let blue = 0;
  for (let at = 0; at < rgb.length; at += 3) {
    if (rgb[at] > Math.max(PIXEL.least, PIXEL.ratio * rgb[at + 1], PIXEL.ratio * rgb[at + 2])) red++;
    else if (rgb[at + 2] > Math.max(PIXEL.least, rgb[at + 1], PIXEL.ratio * rgb[at])) blue++;
  }
  return Math.max(red, blue) < MIN_SHARE * rgb.length / 3 ? undefined : red > blue ? "red" : "blue";
}
