import type { VNode } from "preact";
import { type Sided, SIDES } from "../../../../mqtt/topics/tissue.ts";
import { Panel } from "../../../console/page/panel.tsx";

const PLOT = { left: 44, width: 500, lane: 100 };
/** A lane reaches this many thresholds each way. */
const REACH = 3;

export function Traces({ peaks }: { peaks?: Sided<readonly (number | null)[]> }): VNode {
  const y = (percent: number): number => -Math.max(-1, Math.min(1, percent / 100 / REACH)) * 0.48 * PLOT.lane;
  return (
    <Panel
      title="Electrodes"
      kind="traces"
      caption="The last quarter of a second, filtered. A spike passes the dashed threshold, and a grey band hides a pulse's artefact."
    >
      <svg
        viewBox={`0 0 ${PLOT.left + PLOT.width} ${2 * PLOT.lane}`}
        role="img"
        aria-label="The two electrodes' signals"
      >
        {SIDES.map((name, side) => {
          const own = peaks?.[side] ?? [];
          const bars = (bar: (peak: number | null) => string | false): string =>
            own.map((peak, i) => bar(peak) ? `M${(i + 0.5) * PLOT.width / own.length} ${bar(peak)}` : "").join("");
          return (
            <g key={name} data-side={name} transform={`translate(${PLOT.left} ${(side + 0.5) * PLOT.lane})`}>
              <text class="row" x={-8} y={4}>{name}</text>
              <path class="blank" d={bars((peak) => peak === null && `${y(Infinity)}V${y(-Infinity)}`)} />
              <path class="threshold" d={`M0 ${y(100)}h${PLOT.width}M0 ${y(-100)}h${PLOT.width}`} />
              <path class="noise" d={bars((peak) => peak !== null && Math.abs(peak) <= 100 && `0V${y(peak)}`)} />
              <path class="spikes" d={bars((peak) => peak !== null && Math.abs(peak) > 100 && `0V${y(peak)}`)} />
            </g>
          );
        })}
      </svg>
    </Panel>
  );
}
