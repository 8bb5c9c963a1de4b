import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { mounted, type Pose } from "../../../../core/odometry.ts";
import type { Body } from "../../../../mqtt/topics/robot.ts";
import { useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import type { Feeds } from "../../../console/protocol.ts";

const TRAIL_POINTS = 300;
/** A trail has a point in every such share of the robot's radius. */
const TRAIL_STEP = 0.2;

/** Where a simulated robot really is. */
export function usePen(robot: string): NonNullable<Feeds["arena"]>[number] | undefined {
  return useFeed("arena")?.find((pen) => pen.robot === robot);
}

export function ArenaPanel({ robot }: { robot: string }): VNode {
  const caption = usePen(robot)
    ? "The twin from above, and the way it came. Each ray is as bright as its sensor's reading."
    : "The way it came, by counting its wheels' turns. Each ray is as bright as its sensor's reading.";
  return (
    <Panel title="Where it is" kind="arena" caption={caption}>
      <Arena robot={robot} />
    </Panel>
  );
}

/** In its box if it is simulated, and otherwise by odometry. */
export function Arena({ robot }: { robot: string }): VNode | null {
  const body = useFeed("bodies")?.[robot];
  const senses = useFeed("senses")?.[robot];
  const pen = usePen(robot);
  const trail = useRef<Pose[]>([]).current;
  const pose = pen ?? senses;
  if (!body || !pose) return null;
  const { radius_m, reference_m, sensors } = body;
  const last = trail.at(-1);
  const moved_m = last ? Math.hypot(pose.x_m - last.x_m, pose.y_m - last.y_m) : Infinity;
  // It has been carried, or there was no word for a while.
  if (moved_m > 2 * radius_m) trail.length = 0;
  if (moved_m > TRAIL_STEP * radius_m && trail.push(pose) > TRAIL_POINTS) trail.shift();

  const span = (axis: "x_m" | "y_m", size_m?: number): [from: number, size: number] => {
    if (size_m !== undefined) return [-0.52 * size_m, 1.04 * size_m];
    const from = Math.min(...trail.map((point) => point[axis])) - 3 * radius_m;
    return [from, Math.max(...trail.map((point) => point[axis])) + 3 * radius_m - from];
  };
  const [x, width] = span("x_m", pen?.length_m);
  const [y, height] = span("y_m", pen?.width_m);
  const walls = pen &&
    {
      x: -pen.length_m / 2,
      y: -pen.width_m / 2,
      width: pen.length_m,
      height: pen.width_m,
      rx: pen.round ? pen.width_m / 2 : 0,
    };
  return (
    <svg class="pen" viewBox={`${x} ${-y - height} ${width} ${height}`} role="img" aria-label="The robot from above">
      <g transform="scale(1 -1)" stroke-width={width / 150}>
        {walls && <rect class="under" {...walls} />}
        {walls && <rect class="walls" {...walls} stroke-dasharray={pen.stripe_m} />}
        {pen?.partitions_m && (
          <path
            class="walls"
            d={pen.partitions_m.map(([x0, y0, x1, y1]) => `M${x0} ${y0}L${x1} ${y1}`).join("")}
          />
        )}
        <polyline
          points={[...trail, pose].map(({ x_m, y_m }) =>
            `${x_m},${y_m}`
          ).join(" ")}
        />
        <g transform={`translate(${pose.x_m} ${pose.y_m}) rotate(${pose.heading_rad * 180 / Math.PI})`}>
          {sensors.map((sensor, i) => {
            const tip = mounted(sensor, { x_m: reference_m, y_m: 0, heading_rad: 0 });
            const line = `M${sensor.x_m} ${sensor.y_m}L${tip.x_m} ${tip.y_m}`;
            return <path key={i} class="ray" d={line} opacity={2 * (senses?.proximity[i] ?? 0)} />;
          })}
          <Shell body={body} />
        </g>
      </g>
    </svg>
  );
}

/** In metres, facing along x. */
export function Shell({ body: { radius_m, wheel_base_m } }: { body: Body }): VNode {
  return (
    <g class="shell" transform={`scale(${radius_m})`}>
      <circle r={1} />
      {[-1, 1].map((side) => (
        <rect
          key={side}
          x={-0.3}
          y={side * Math.min(0.9, wheel_base_m / radius_m / 2) - 0.07}
          width={0.6}
          height={0.14}
        />
      ))}
      <path d="M0.45 0L-0.15 0.28V-0.28z" />
    </g>
  );
}
