import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { LAMP_COUNT } from "../../../../mqtt/topics/tissue.ts";
import { ARENA_RADIUS_M, lampAngle_rad } from "../../../../mqtt/topics/trials.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { Shell } from "../../robot/page/arena.tsx";
import type { Run } from "./protocol.tsx";

/** The wall's, in the drawing. */
const RADIUS = 100;
const TRAIL_POINTS = 2000;
const ink = (lamp: number): string => `oklch(0.8 0.12 ${80 + 360 * (lamp - 1) / LAMP_COUNT})`;

export function Paths({ run }: { run?: Run }): VNode {
  const [seen] = Object.values(useFeed("sightings") ?? {});
  const body = useFeed("bodies")?.[useConsole().site.agents.robot[0]];
  const trail = useRef<[number, number][]>([]).current;
  if (!run?.lamp) trail.length = 0;
  else if (seen && `${trail.at(-1)}` !== `${[seen.x_m, seen.y_m]}` && trail.push([seen.x_m, seen.y_m]) > TRAIL_POINTS) {
    trail.shift();
  }
  const scale = RADIUS / (seen?.arena_radius_m ?? ARENA_RADIUS_M);
  const line = (lamp: number, points: readonly (readonly number[])[]): VNode => (
    <polyline key={lamp} stroke={ink(lamp)} points={points.join(" ")} />
  );
  const [before, latest] = [-2, -1].map((i) => run?.sets.at(i)?.paths.map(({ lamp, points }) => line(lamp, points)));
  return (
    <Panel
      title="Paths"
      kind="paths"
      caption="As the overhead camera sees them, in the colour of their lamp. The set before is faint."
    >
      <svg viewBox="-122 -122 244 244" role="img" aria-label="The arena from above">
        <circle class="wall" r={RADIUS} />
        {Array.from({ length: LAMP_COUNT }, (_, i) => i + 1).map((lamp) => (
          <g
            key={lamp}
            class="lamp"
            data-lit={lamp === run?.lamp || undefined}
            style={{ color: ink(lamp) }}
            transform={`translate(${112 * Math.cos(lampAngle_rad(lamp))} ${-112 * Math.sin(lampAngle_rad(lamp))})`}
          >
            <circle r={8} />
            <text y={3.5}>{lamp}</text>
          </g>
        ))}
        <g transform={`scale(${scale} ${-scale})`}>
          <g opacity={0.3}>{before}</g>
          <g class="latest">{latest}</g>
          {run?.lamp && line(run.lamp, trail)}
          {seen && body && (
            <g transform={`translate(${seen.x_m} ${seen.y_m}) rotate(${seen.heading_rad * 180 / Math.PI})`}>
              <Shell body={body} />
            </g>
          )}
        </g>
      </svg>
    </Panel>
  );
}
