import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { FloorPlan, type Point } from "../../../../core/floor_plan.ts";
import { useConsole } from "../../../console/page/live.ts";
import { figure } from "../../../console/page/wording.ts";
import { cornersOf } from "../../room/page/projection.ts";
import { BeamMark } from "./beam_mark.tsx";
import type { TrueBeam } from "./true_beam.ts";

/** From the middle of the view to its side. The closest that holds the beam is used. */
const REACHES_M = [0.15, 0.5, 1.5, 4];
/** The ring to bring the beam into. */
const GOOD_M = 0.03;

function inWords(beam: TrueBeam, miss_m: number): string {
  if (!beam) return "No simulated beam is lit";
  if (!beam.lands) return "It points above the floor";
  return `${miss_m < 1 ? figure(Math.round(100 * miss_m), "cm") : figure(Math.round(10 * miss_m) / 10, "m")} off`;
}

/** The twin's beam beside its goal, magnified more as it comes nearer. */
export function Loupe({ target, goal, beam }: { target: number; goal: Point; beam: TrueBeam }): VNode | null {
  const { cells: floor } = useConsole().site;
  const plan = useMemo(() => floor && new FloorPlan(floor), [floor]);
  if (!plan) return null;
  const miss_m = beam ? Math.hypot(beam.x_m - goal.x_m, beam.y_m - goal.y_m) : Infinity;
  const reach_m = REACHES_M.find((reach_m) => miss_m < 0.9 * reach_m) ?? REACHES_M.at(-1)!;
  const box = [goal.x_m - reach_m, -goal.y_m - reach_m, 2 * reach_m, 2 * reach_m];
  const corners = cornersOf(plan);
  const outline = (tile: number): string =>
    `M${corners.map(({ x_m, y_m }) => `${plan.x_m[tile] + x_m} ${-plan.y_m[tile] - y_m}`).join("L")}z`;
  let tiles = "";
  plan.near(goal.x_m, goal.y_m, 1.5 * reach_m + plan.layout.pitch_m, (tile) => {
    tiles += outline(tile);
  });
  return (
    <figure class="loupe" data-centred={miss_m <= GOOD_M || undefined}>
      <svg viewBox={box.join(" ")} role="img" aria-label="The twin's beam and its goal, magnified">
        <path class="tiles" d={tiles} />
        <path class="target" d={outline(target)} />
        <path class="hairs" d={`M${box[0]} ${-goal.y_m}h${box[2]}M${goal.x_m} ${box[1]}v${box[3]}`} />
        <circle class="good" cx={goal.x_m} cy={-goal.y_m} r={GOOD_M} />
        {beam && <BeamMark beam={beam} box={box} size={0.045} />}
      </svg>
      <figcaption aria-live="polite">{inWords(beam, miss_m)}</figcaption>
    </figure>
  );
}
