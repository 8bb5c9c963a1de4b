import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { type Firing, SIDES } from "../../../../mqtt/topics/tissue.ts";
import { Panel } from "../../../console/page/panel.tsx";

const PLOT = { left: 44, width: 500, lane: 100, height: 74 };
const SPAN_MS = 20_000;
const LANES = [
  { key: "stimulus_hz", label: "Stimulus", step_hz: 20 },
  { key: "rates_hz", label: "Firing", step_hz: 200 },
] as const;

export function Rates({ firing }: { firing?: Firing }): VNode {
  const history = useRef<{ firing: Firing; at_ms: number }[]>([]).current;
  const now_ms = performance.now();
  if (firing === undefined) history.length = 0;
  else if (firing !== history.at(-1)?.firing) history.push({ firing, at_ms: now_ms });
  while (history[0]?.at_ms < now_ms - SPAN_MS) history.shift();
  return (
    <Panel
      title="Rates"
      kind="rates"
      caption="The last 20 seconds, in hertz. Light sets the stimulus, and the firing turns the wheels."
    >
      <svg
        viewBox={`0 0 ${PLOT.left + PLOT.width} ${2 * PLOT.lane}`}
        role="img"
        aria-label="Stimulus and firing, left and right"
      >
        {LANES.map(({ key, label, step_hz }, lane) => {
          const most_hz = step_hz * Math.ceil(Math.max(1, ...history.flatMap(({ firing }) => firing[key])) / step_hz);
          return (
            <g key={key} transform={`translate(${PLOT.left} ${(lane + 1) * PLOT.lane - 6})`}>
              <path d={`M0 0h${PLOT.width}M0 ${-PLOT.height}h${PLOT.width}`} />
              {[0, 1].map((top) => <text key={top} class="row" x={-8} y={4 - top * PLOT.height}>{top * most_hz}</text>)}
              <text class="heading" y={-PLOT.height - 6}>{label}</text>
              {SIDES.map((name, side) => (
                <g key={name} data-side={name}>
                  <text class="heading" x={90 * (side + 1)} y={-PLOT.height - 6}>
                    {name} {firing?.[key][side].toFixed(0)}
                  </text>
                  <polyline
                    points={history.map(({ firing, at_ms }) =>
                      `${(PLOT.width * (1 - (now_ms - at_ms) / SPAN_MS)).toFixed(1)},${
                        (-PLOT.height * firing[key][side] / most_hz).toFixed(1)
                      }`
                    ).join(" ")}
                  />
                </g>
              ))}
            </g>
          );
        })}
      </svg>
    </Panel>
  );
}
