import type { Pair, RetinaDesign } from "../../../edge/stereo/retina.ts";
import type { Correlation } from "./koala_runs.ts";

export type Span = readonly [from: number, to: number];

/**
 * Pearson's correlation, over all these pairs, between the pixels of the left patch and those of one eye's patch when
 * that is shifted. The shifts must stay inside the picture.
 */
export function correlations(
  pairs: readonly Pair[],
  { picture: [width, height], patch: [columns, rows] }: Pick<RetinaDesign, "picture" | "patch">,
  { eye, across, down }: { eye: 0 | 1; across: Span; down: Span },
): Correlation[] {
  const corner = (height - rows >> 1) * width + (width - columns >> 1);
  const all: Correlation[] = [];
  for (let dy = down[0]; dy <= down[1]; dy++) {
    for (let dx = across[0]; dx <= across[1]; dx++) {
      const shift = (eye * height + dy) * width - dx;
      let a = 0;
      let b = 0;
      let aa = 0;
      let bb = 0;
      let ab = 0;
      for (const pair of pairs) {
        for (let y = 0; y < rows; y++) {
          for (let i = corner + y * width, end = i + columns; i < end; i++) {
            const u = pair[i];
            const v = pair[i + shift];
            a += u;
            b += v;
            aa += u * u;
            bb += v * v;
            ab += u * v;
          }
        }
      }
      const n = pairs.length * rows * columns;
      all.push({ dx, dy, r: (n * ab - a * b) / Math.sqrt((n * aa - a * a) * (n * bb - b * b)) || 0 });
    }
  }
  return all;
}
