import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { RealClock } from "../../../../core/clock.ts";
import { type FloorLayout, FloorPlan } from "../../../../core/floor_plan.ts";
import type { Prompt } from "../../../../mqtt/topics/wizard.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { cornersOf, extentOf } from "../../room/page/projection.ts";
import { BeamMark } from "./beam_mark.tsx";
import type { TrueBeam } from "./true_beam.ts";

const STANDING_KG = 70;
/** Well within the time after which the twin lifts a weight. */
const PRESS_PERIOD_MS = 700;
/** The share of each tile that is drawn, which leaves a joint. */
const INSET = 0.92;

export interface PlanProps {
  readonly layout: FloorLayout;
  readonly prompt: Prompt;
  readonly beam?: TrueBeam;
}

/** The room from above, with where to go and what is finished. On the twin, a click stands on a tile. */
export function Plan({ layout, prompt: { target, place, done = [], pad, stand }, beam }: PlanProps): VNode {
  const { site, connection, refused } = useConsole();
  const plan = useMemo(() => new FloorPlan(layout), [layout]);
  const twin = pad && !stand ? undefined : site.obeying.press.at(0);
  const [standing, setStanding] = useState<number>();
  useEffect(() => {
    if (standing === undefined || twin === undefined) return;
    const { x_m, y_m } = layout.tiles[standing];
    const press = (kg: number): unknown =>
      connection.ask("press", twin, { presser: "plan", x_m, y_m, kg }).catch(refused);
    press(STANDING_KG);
    const cancel = new RealClock().every(PRESS_PERIOD_MS, () => press(STANDING_KG));
    return () => {
      cancel();
      press(0);
    };
  }, [standing, twin]);

  const feelsWeight = site.has_floor && !pad;
  const loaded = new Set(useFeed("load", feelsWeight)?.map(([tile]) => tile));
  const finished = new Set(done);
  const { width_m, height_m } = extentOf(plan);
  const { min, max } = plan.bounds;
  const box = [(min.x_m + max.x_m - width_m) / 2, -(min.y_m + max.y_m + height_m) / 2, width_m, height_m];
  const points = cornersOf(plan).map(({ x_m, y_m }) => `${INSET * x_m},${-INSET * y_m}`).join(" ");
  const doors = new Map([[layout.exit, "out"], [layout.entrance, "in"]]);
  return (
    <figure class="plan">
      <svg viewBox={box.join(" ")} role="img" aria-label="The floor's plan" style={{ maxWidth: `${14 * width_m}rem` }}>
        {layout.tiles.map(({ name, x_m, y_m }, tile) => (
          <g key={tile} transform={`translate(${x_m} ${-y_m})`}>
            <polygon
              points={points}
              data-mark={tile === target ? "target" : finished.has(tile) ? "done" : undefined}
              data-loaded={loaded.has(tile) || undefined}
              onClick={() => twin && setStanding(tile === standing ? undefined : tile)}
            >
              <title>{name}</title>
            </polygon>
            {doors.has(tile) && <text transform={`scale(${layout.pitch_m / 40})`}>{doors.get(tile)}</text>}
          </g>
        ))}
        {place && <circle class="spot" cx={place.x_m} cy={-place.y_m} r={layout.pitch_m / 8} />}
        {beam && <BeamMark beam={beam} box={box} />}
      </svg>
      <figcaption>
        {target !== undefined && <span data-mark="target">{pad && !stand ? "Aim here" : "Go here"}</span>}
        {feelsWeight && <span data-mark="done">Finished</span>}
        {feelsWeight && <span data-loaded>Bears weight</span>}
        {beam !== undefined && <span data-mark="beam">The twin's beam</span>}
        {twin && <small>On the twin, click the plan to stand there with {STANDING_KG} kg, and again to leave.</small>}
      </figcaption>
    </figure>
  );
}
