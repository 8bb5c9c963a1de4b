import type { Blob } from "../../mqtt/topics/gazers.ts";
import type { Picture } from "./video/picture.ts";

/** In grey levels. A blink that is fainter than this cannot be told from noise and flicker. */
const MIN_RISE = 30;
const MIN_PIXELS = 6;
/** If other things blinked by more than this share of the largest, a reflection could be taken for the tile. */
const MAX_SHARE_ELSEWHERE = 0.5;

/** Finds the one patch that is brighter in `lit` than both before and after. What merely moves is not. */
export function findBlink(before: Picture, lit: Picture, after: Picture): Blob | undefined {
  const { width, height } = lit;
  if ([before, after].some((other) => other.width !== width || other.height !== height)) return undefined;
  const [a, b, c] = [before, lit, after].map(greys);
  const rise = new Uint8Array(width * height);
  const counts = new Uint32Array(256);
  for (let i = 0; i < rise.length; i++) {
    rise[i] = Math.max(0, b[i] - Math.max(a[i], c[i]));
    counts[rise[i]]++;
  }
  let peak = 255;
  for (let above = counts[peak]; peak > 0 && above < MIN_PIXELS; above += counts[peak]) peak--;
  if (peak < MIN_RISE) return undefined;

  // At half the peak, the outline of a blurred patch lies where the sharp one's would.
  const threshold = peak / 2;
  let best = { pixels: 0, x: 0, y: 0 };
  let all = 0;
  for (let seed = 0; seed < rise.length; seed++) {
    if (rise[seed] < threshold) continue;
    const patch = takePatch(rise, width, seed, threshold);
    all += patch.pixels;
    if (patch.pixels > best.pixels) best = patch;
  }
  if (best.pixels < MIN_PIXELS || all - best.pixels > MAX_SHARE_ELSEWHERE * best.pixels) return undefined;
  return {
    x: (best.x + 0.5 - width / 2) / width,
    y: (height / 2 - best.y - 0.5) / width,
    area: best.pixels / width ** 2,
    aspect: width / height,
  };
}

function greys({ rgb }: Picture): Uint8Array {
  const grey = new Uint8Array(rgb.length / 3);
  for (let i = 0; i < grey.length; i++) grey[i] = rgb[3 * i] + 2 * rgb[3 * i + 1] + rgb[3 * i + 2] >> 2;
  return grey;
}

/** Erases the patch that holds a pixel, and returns its size and centroid. */
function takePatch(
  rise: Uint8Array,
  width: number,
  seed: number,
  threshold: number,
): { pixels: number; x: number; y: number } {
  const open: number[] = [];
  const reach = (at: number): void => {
    if (rise[at] < threshold) return;
    rise[at] = 0;
    open.push(at);
  };
  let pixels = 0;
  let xs = 0;
  let ys = 0;
  for (reach(seed); open.length > 0; pixels++) {
    const at = open.pop()!;
    const x = at % width;
    xs += x;
    ys += (at - x) / width;
    if (x > 0) reach(at - 1);
    if (x < width - 1) reach(at + 1);
    if (at >= width) reach(at - width);
    if (at + width < rise.length) reach(at + width);
  }
  return { pixels, x: xs / pixels, y: ys / pixels };
}
