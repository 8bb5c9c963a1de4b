import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Point } from "../../../../core/floor_plan.ts";
import { mounted } from "../../../../core/odometry.ts";
import type { Chart, Scene } from "../../../../mqtt/topics/avatar.ts";
import { Switch, toggled } from "../../../console/page/switch.tsx";
import { dots, extent, strokes } from "../results/drawing.ts";
import { Figure, ItemKey, Items } from "./figures.tsx";

const LAYERS = ["Walls", "Points", "Path", "Rays", "Items", "Players"] as const;
/** Covers the time from one chart to the next. */
const TAIL_POINTS = 60;
/** A longer stride is a new life. */
const LEAP_M = 8;
const BLANK: Chart = { walls: [], points: [], items: [], path: [] };

export function SeenMap({ chart = BLANK, scene, hint }: { chart?: Chart; scene?: Scene; hint?: string }): VNode {
  const [hidden, hide] = useState<typeof LAYERS[number][]>([]);
  const shows = (layer: typeof LAYERS[number]): boolean => !hidden.includes(layer);
  const drawn = useMemo(() => ({
    box: extent(chart).join(" "),
    walls: dots(chart.walls),
    path: strokes(chart.path),
    points: [false, true].map((visited) => dots(chart.points.filter((point) => point.visited === visited))),
  }), [chart]);
  const self = scene?.self;
  const tail = useRef<Point[]>([]).current;
  const last = tail.at(-1);
  if (self && self !== last) {
    if (last && Math.hypot(self.x_m - last.x_m, self.y_m - last.y_m) > LEAP_M) tail.length = 0;
    if (tail.push(self) > TAIL_POINTS) tail.shift();
  }
  const rays = self?.ranges_m.map((range_m, i, { length }) => {
    const ray = { ...self, heading_rad: self.heading_rad + Math.PI * (i / (length - 1) - 0.5) };
    const { x_m, y_m } = mounted(ray, { x_m: range_m, y_m: 0, heading_rad: 0 });
    return `M${self.x_m} ${self.y_m}L${x_m.toFixed(2)} ${y_m.toFixed(2)}`;
  });
  return (
    <section class="overview" aria-label="What it has seen">
      <h2>What it has seen</h2>
      <div class="exhibit">
        <svg viewBox={drawn.box} role="img" aria-label="The map from above">
          <g transform="scale(1 -1)">
            {shows("Walls") && <path class="walls" d={drawn.walls} />}
            {shows("Points") &&
              drawn.points.map((d, i) => <path key={i} class={i ? "points visited" : "points"} d={d} />)}
            {shows("Path") && <path class="trail" d={drawn.path} />}
            {shows("Path") && (
              <polyline
                class="trail tail"
                points={tail.map(({ x_m, y_m }) => `${x_m},${y_m}`).join(" ")}
              />
            )}
            {shows("Rays") && <path class="rays" d={rays?.join("")} />}
            {shows("Items") && <Items items={chart.items} isFaint />}
            {shows("Items") && <Items items={scene?.items ?? []} />}
            {shows("Players") && scene?.players.map((player, i) => <Figure key={i} player={player} />)}
            {self && <Figure player={self} isOwn />}
          </g>
        </svg>
      </div>
      <footer>
        <div class="controls">
          {LAYERS.filter((layer) => layer !== "Rays" || !scene?.observer).map((layer) => (
            <Switch
              key={layer}
              label={layer}
              isOn={shows(layer)}
              set={() => hide(toggled(hidden, layer))}
            />
          ))}
        </div>
        {hint ? <p class="notable">{hint}</p> : <ItemKey />}
      </footer>
    </section>
  );
}
