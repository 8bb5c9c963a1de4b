import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

export type Ink = readonly [red: number, green: number, blue: number];

interface Props {
  readonly label: string;
  readonly width: number;
  /** The grey levels, in rows from the top left. */
  readonly levels: ArrayLike<number>;
  /** The level that gets the last ink. */
  readonly most: number;
  /** Evenly spaced from level 0. */
  readonly inks: readonly Ink[];
}

/** Large square pixels. */
export function Picture({ label, width, levels, most, inks }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const height = Math.floor(levels.length / width);
  useLayoutEffect(() => {
    if (!(height > 0)) return;
    const image = new ImageData(width, height);
    image.data.fill(255);
    for (let i = 0; i < width * height; i++) {
      const along = (inks.length - 1) * Math.min(1, Math.max(0, levels[i] / most || 0));
      const from = inks[Math.floor(along)];
      const to = inks[Math.ceil(along)];
      for (let c = 0; c < 3; c++) image.data[4 * i + c] = from[c] + (to[c] - from[c]) * (along % 1);
    }
    canvas.current!.getContext("2d")!.putImageData(image, 0, 0);
  }, [levels, width]);
  return <canvas ref={canvas} class="pixels" width={width} height={height} role="img" aria-label={label} />;
}
