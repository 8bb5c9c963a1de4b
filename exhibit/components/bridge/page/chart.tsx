import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { PlotData, SwitchboardState } from "../../../../mqtt/topics/bridge.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { useSize } from "../../../console/page/size.ts";
import { figure } from "../../../console/page/wording.ts";

const MARGIN_PX = { left: 48, top: 10, right: 4 };
const LEGEND = { column_px: 110, row_px: 16, most: 8 };
const ink = (i: number): string => `oklch(0.8 0.12 ${80 + 137.5 * i})`;

interface Props {
  readonly plot: SwitchboardState["tabs"][number]["plots"][number];
  readonly data?: PlotData;
  readonly tick: number;
}

export function Chart(
  { plot: { name, type, labels, rows }, data: { span, series } = { span: 0, series: [] }, tick }: Props,
): VNode {
  const svg = useRef<SVGSVGElement>(null);
  const [width_px, height_px] = useSize(svg);
  const width = Math.max(1, width_px - MARGIN_PX.left - MARGIN_PX.right);
  const named = type === "RASTER" ? 0 : Math.min(series.length, LEGEND.most);
  const columns = Math.max(1, type === "BAR" ? named : Math.floor(width / LEGEND.column_px));
  const height = Math.max(1, height_px - MARGIN_PX.top - 8 - LEGEND.row_px * Math.ceil(named / columns));
  const points = series.map((flat) => Array.from({ length: flat.length >> 1 }, (_, i) => flat.slice(2 * i, 2 * i + 2)));
  const values = type === "BAR"
    ? [0, 1, ...series.flat()]
    : type === "RASTER"
    ? [0, rows]
    : points.flat().map(([, value]) => value);
  const [low, high] = values.length > 0
    ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
    : [0, 0];
  const x = (at: number): string => (width * (1 - (tick - at) / span)).toFixed(1);
  const y = (value: number): number => height * (high > low ? (high - value) / (high - low) : 0.5);
  const across = width / series.length;
  return (
    <Panel
      title={name}
      kind="chart"
      caption={type === "BAR" ? "Spikes in the window, or at the last decision." : `The last ${figure(span)} ticks.`}
    >
      <svg
        ref={svg}
        viewBox={`${-MARGIN_PX.left} ${-MARGIN_PX.top} ${width_px} ${height_px}`}
        role="img"
        aria-label={`${name}: ${labels.join(", ")}`}
      >
        <path class="axis" d={`M0 0h${width}M0 ${height}h${width}`} />
        {[...new Set([low, high])].map((value, i) => (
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
                  d={shown.map(([at, row]) => `M${x(at)} ${y(row).toFixed(1)}v${-Math.max(1, height / rows)}`)
                    .join("")}
                />
              )}
              {i < named && (
                <text
                  x={type === "BAR" ? across * (i + 0.5) : width * (i % columns + 0.5) / columns}
                  y={height + 18 + LEGEND.row_px * Math.floor(i / columns)}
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
