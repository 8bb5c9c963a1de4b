import type { VNode } from "preact";
import type { PlotData, SwitchboardState } from "../../../../mqtt/topics/bridge.ts";
import { Panel } from "../panel.tsx";

const PLOT = { left: 48, top: 10, width: 500, height: 140 };
const LEGEND = { columns: 4, most: 8 };
const ink = (i: number): string => `oklch(0.8 0.12 ${80 + 137.5 * i})`;

interface Props {
  readonly plot: SwitchboardState["tabs"][number]["plots"][number];
  readonly data?: PlotData;
  readonly tick: number;
}

export function Chart(
  { plot: { name, type, labels, rows }, data: { span, series } = { span: 0, series: [] }, tick }: Props,
): VNode {
  const points = series.map((flat) => Array.from({ length: flat.length >> 1 }, (_, i) => flat.slice(2 * i, 2 * i + 2)));
  const values = type === "BAR"
    ? [0, 1, ...series.flat()]
    : type === "RASTER"
    ? [0, rows]
    : points.flat().map(([, value]) => value);
  const [low, high] = values.length > 0
    ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
    : [0, 0];
  const x = (at: number): string => (PLOT.width * (1 - (tick - at) / span)).toFixed(1);
  const y = (value: number): number => PLOT.height * (high > low ? (high - value) / (high - low) : 0.5);
  const across = PLOT.width / series.length;
  return (
    <Panel
      title={name}
      kind="chart"
      caption={type === "BAR"
        ? "Spikes in the window, or at the last decision."
        : `The last ${span.toLocaleString("en")} ticks.`}
    >
      <svg
        viewBox={`${-PLOT.left} ${-PLOT.top} ${PLOT.left + PLOT.width + 4} ${PLOT.height + 50}`}
        role="img"
        aria-label={`${name}: ${labels.join(", ")}`}
      >
        <path class="axis" d={`M0 0h${PLOT.width}M0 ${PLOT.height}h${PLOT.width}`} />
        {[low, high].map((value, i) => (
          <text key={i} class="row" x={-8} y={y(value) + 4}>{Number(value.toPrecision(3))}</text>
        ))}
        {series.map(([sum], i) => {
          const shown = points[i].filter(([at]) => at >= tick - span);
          return (
            <g key={i} style={{ color: ink(i) }}>
              {type === "BAR" && (
                <rect x={across * (i + 0.2)} y={y(sum) - 1} width={0.6 * across} height={y(0) - y(sum) + 1} />
              )}
              {type === "LINE" && (
                <polyline points={shown.map(([at, value]) => `${x(at)},${y(value).toFixed(1)}`).join(" ")} />
              )}
              {type === "RASTER" && (
                <path
                  d={shown.map(([at, row]) => `M${x(at)} ${y(row).toFixed(1)}v${-Math.max(1, PLOT.height / rows)}`)
                    .join("")}
                />
              )}
              {type !== "RASTER" && i < LEGEND.most && (
                <text
                  x={type === "BAR" ? across * (i + 0.5) : PLOT.width * (i % LEGEND.columns + 0.5) / LEGEND.columns}
                  y={PLOT.height + 18 + (type === "BAR" ? 0 : 16 * Math.floor(i / LEGEND.columns))}
                >
                  {labels[i]}
                </text>
              )}
            </g>
          );
        })}
      </svg>
    </Panel>
  );
}
