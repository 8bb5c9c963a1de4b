import type { RetinaDesign } from "./retina.ts";

export const RAW_GREY = ["-an", "-f", "rawvideo", "-pix_fmt", "gray", "pipe:1"];

/** ffmpeg's filters that make one eye's picture: of a whole frame, or of its left or right half. */
export function eyeFilter([width, height]: RetinaDesign["picture"], half?: 0 | 1): string {
  return [
    "format=gray",
    ...half === undefined ? [] : [`crop=iw/2:ih:${half}*iw/2:0`],
    `scale=${width}:${height}:force_original_aspect_ratio=increase:flags=area`,
    `crop=${width}:${height}`,
  ].join();
}
