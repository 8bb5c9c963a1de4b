import type { VNode } from "preact";
import { clamp } from "../../../../core/arithmetic.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { capitalised } from "../../../console/page/wording.ts";

/** From the top down, each driving the next. */
const POPULATIONS = [["timer", "Timer"], ["input", "Urge"], ["competition", "Contest"], ["select", "Choice"]] as const;
const GRID = { left: 92, top: 20, across: 56, down: 46, radius: 14 };

/** The four populations that choose the mode, with one neuron for each. */
export function Neurons(): VNode {
  const { modes } = useConsole().site;
  const populations = useFeed("populations");
  const level = (row: number, mode: number): number => clamp(populations?.[POPULATIONS[row][0]][mode] ?? 0);
  const x = (mode: number): number => GRID.left + GRID.across * mode;
  const y = (row: number): number => GRID.top + GRID.down * row;
  const link = (row: number, from: number, to: number): string =>
    `M${x(from)} ${y(row) + GRID.radius}L${x(to)} ${y(row + 1) - GRID.radius}`;
  return (
    <Panel
      title="What it decides"
      kind="neurons"
      caption="Six ways to behave compete, each with four neurons. When the winner's timer runs out, it hands the urge on to the next."
    >
      <svg viewBox="0 0 400 200" role="img" aria-label="The neurons that choose the mode">
        {POPULATIONS.map(([name, label], row) => <text key={name} class="row" x={62} y={y(row) + 4}>{label}</text>)}
        {modes.map((mode, i) => (
          <g key={mode} data-mode={mode}>
            {i + 1 < modes.length && <path d={link(0, i, i + 1)} opacity={0.12 + 0.88 * level(0, i)} />}
            <path d={link(1, i, i)} opacity={0.12 + 0.88 * level(1, i)} />
            <path
              class="inhibits"
              d={modes.map((_, j) => j === i ? "" : link(2, i, j)).join("")}
              opacity={0.5 * level(2, i)}
            />
            {POPULATIONS.map(([name], row) => (
              <g key={name} class={name} transform={`translate(${x(i)} ${y(row)})`}>
                <circle class="halo" r={GRID.radius + 6} opacity={0.2 * level(row, i)} />
                <circle class="cell" r={GRID.radius} />
                <circle class="activity" r={GRID.radius * Math.sqrt(level(row, i))} />
              </g>
            ))}
            <text x={x(i)} y={y(3) + 35}>{capitalised(mode)}</text>
          </g>
        ))}
      </svg>
    </Panel>
  );
}
