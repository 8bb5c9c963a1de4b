import type { VNode } from "preact";
import { Panel } from "../../../console/page/panel.tsx";

const PLOT = { left: 28, top: 10, width: 392, height: 170 };
/** There is room for this many bars, or for as many as there are. */
const MIN_BARS = 20;

export function Crashes({ crashes }: { crashes: readonly number[] }): VNode {
  const most = 4 * Math.ceil(Math.max(4, ...crashes) / 4);
  const across = PLOT.width / Math.max(MIN_BARS, crashes.length);
  const y = (count: number): number => PLOT.top + PLOT.height * (1 - count / most);
  return (
    <Panel
      title="How often it crashes"
      kind="crashes"
      caption="Each bar counts its withdrawals from a wall in 250 readings, with the newest on the right."
    >
      <svg viewBox="0 0 430 190" role="img" aria-label={`Crashes, oldest first: ${crashes.join(", ")}`}>
        {[0, most / 2, most].map((count) => (
          <g key={count}>
            <path d={`M${PLOT.left} ${y(count)}h${PLOT.width}`} />
            <text class="row" x={PLOT.left - 8} y={y(count) + 4}>{count}</text>
          </g>
        ))}
        {crashes.map((count, i) => (
          <rect
            key={i}
            x={PLOT.left + across * (i + 0.1)}
            y={y(count) - 1}
            width={0.8 * across}
            height={y(0) - y(count) + 1}
          />
        ))}
        {crashes.length === 0 && <text x={PLOT.left + PLOT.width / 2} y={y(most / 4) + 4}>Counting…</text>}
      </svg>
    </Panel>
  );
}
