import type { VNode } from "preact";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import type { TrueBeam } from "./true_beam.ts";

export interface BeamMarkProps {
  readonly beam: NonNullable<TrueBeam>;
  /** The drawing's `viewBox`: metres, with y down. */
  readonly box: readonly number[];
  /** The mark's radius, as a share of the drawing's width. */
  readonly size?: number;
}

/** A cross where the beam lands, with a line from its head. Beyond the drawing, an arrow at the edge points to it. */
export function BeamMark({ beam, box: [left, top, width, height], size = 0.025 }: BeamMarkProps): VNode {
  const radius = size * width;
  const middleX = left + width / 2;
  const middleY = top + height / 2;
  const dx = beam.x_m - middleX;
  const dy = -beam.y_m - middleY;
  const out = Math.max(Math.abs(dx) / (width / 2), Math.abs(dy) / (height / 2));
  if (out > 1) {
    const inset = (1 - 2 * size) / out;
    const turn_deg = Math.atan2(dy, dx) / RADIANS_PER_DEGREE;
    const place = `translate(${middleX + inset * dx} ${middleY + inset * dy}) rotate(${turn_deg}) scale(${radius})`;
    return <path class="beam away" transform={place} d="M1 0L-1 0.9L-0.5 0L-1 -0.9z" />;
  }
  return (
    <g class="beam">
      <path class="shaft" d={`M${beam.head.x_m} ${-beam.head.y_m}L${beam.x_m} ${-beam.y_m}`} />
      <g transform={`translate(${beam.x_m} ${-beam.y_m}) scale(${radius})`}>
        <circle r="1" />
        <path d="M-1.6 0H1.6M0 -1.6V1.6" />
      </g>
    </g>
  );
}
