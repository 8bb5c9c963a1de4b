import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { FloorPlan, type Point } from "../../../../core/floor_plan.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import { type Lighting, useLighting } from "../../lights/page/lighting.ts";
import { callOf } from "./game.tsx";
import { useGoal } from "./goal.ts";
import { type Picture, usePicture } from "./picture.ts";
import { usePlaying } from "./playing.ts";
import { usePressing, useWeights } from "./pressing.ts";
import { RobotKey } from "./robot_key.tsx";
import { useOwnName } from "./you.ts";

const WEIGHT_KG = { least: 20, usual: 70, most: 200 };

/** `you` is the name of this page's weight in a game, as last given to `named`. */
export function Floor({ you, named }: { you?: string; named(name: string): void }): VNode {
  const { site } = useConsole();
  const plan = useMemo(() => new FloorPlan(site.cells!), [site]);
  const hasFloor = site.has_floor;
  const lighting = useLighting();
  const [kg, setKg] = useState(WEIGHT_KG.usual);
  const pressable = useObeying("press") !== undefined;
  const { match, chosen } = useFeed("game") ?? {};
  const mode = useFeed("mode")?.mode;
  const tested = useFeed("compliance");
  // For a moment between two matches there is none, and the player stays on.
  const game = match?.game ?? (mode === "play" ? chosen : undefined);
  const under = (event: MouseEvent): Point | undefined => locate(event);
  const weights = useWeights(kg);
  const goal = useGoal(plan, under);
  const playing = usePlaying(pressable ? game : undefined, plan, weights, under);
  const pressing = usePressing(plan, weights, under, !goal.placing && !playing);
  const { pointers, handlers, hints } = goal.placing ?? playing ?? pressing;
  useOwnName(weights.places[0], you, named);
  const { canvas, style, troubled, notice, locate }: Picture = usePicture(plan, {
    lighting,
    goal: goal.place,
    tested,
    pointers,
  });

  const isHandled = pressable || goal.placing !== undefined;
  const call = match && callOf(match, you);
  const moveGoal = (): void => {
    goal.steering?.toggle();
    // Without a twin, the canvas takes the focus only from now on.
    canvas.current!.tabIndex = 0;
    canvas.current!.focus({ preventScroll: true });
  };
  return (
    <section class="floor" aria-label="Floor">
      <div class="stage" style={style}>
        <canvas
          ref={canvas}
          role={isHandled ? "application" : "img"}
          aria-label={hasFloor ? `The floor from above, ${counted(plan.count, "tile")}` : "The room from above"}
          {...isHandled && { ...handlers, tabIndex: 0, class: "pressable", "aria-describedby": "keys" }}
        />
        <div class="notice" role="status">{notice && <p>{notice}</p>}</div>
        <div class="call" role="status">{call && <p>{call}</p>}</div>
      </div>
      <footer>
        <ul class="legend">
          {/* Buttons take the key's place, so that the floor does not shift under a finger when they come. */}
          {!goal.steering && !playing?.leave && <Key lighting={lighting} isTesting={!!tested?.length} />}
          {goal.steering && (
            <li>
              <button type="button" aria-pressed={goal.placing !== undefined} onClick={moveGoal}>Move the goal</button>
              <button type="button" onClick={goal.steering.reset}>Put it back</button>
            </li>
          )}
          {playing?.leave && (
            <li>
              <button type="button" onClick={playing.leave}>Step off</button>
            </li>
          )}
          <TroubleLink troubled={troubled} />
        </ul>
        {isHandled && (
          <div class="own-weight">
            <p class="by-pointer">{hints.pointer}</p>
            <p id="keys">{hints.keys}</p>
            {pressable && hasFloor && <WeightSlider kg={kg} set={setKg} />}
          </div>
        )}
      </footer>
    </section>
  );
}

function WeightSlider({ kg, set }: { kg: number; set(kg: number): void }): VNode {
  return (
    <>
      <input
        type="range"
        aria-label="Your weight in kilograms"
        min={WEIGHT_KG.least}
        max={WEIGHT_KG.most}
        step={5}
        value={kg}
        onInput={(event) => set(event.currentTarget.valueAsNumber)}
      />
      <span>{kg} kg</span>
    </>
  );
}

/** How many tiles are in trouble, with a link to the Health page. Nothing if there are none. */
function TroubleLink({ troubled }: Pick<Picture, "troubled">): VNode | null {
  const { site } = useConsole();
  const marked = new Set([...troubled.tiles, ...troubled.onRings]).size;
  if (marked === 0) return null;
  return (
    <li>
      <a href={site.read_only ? undefined : "#health"}>
        <span class="warning" aria-hidden="true">!</span> {counted(marked, "tile")} in trouble
      </a>
    </li>
  );
}

function Key({ lighting, isTesting }: { lighting: Lighting; isTesting: boolean }): VNode {
  const { has_floor } = useConsole().site;
  return (
    <>
      <li>
        <span class="disc" aria-hidden="true">{has_floor && "kg"}</span> Visitor
      </li>
      <li>
        <span class="tag" aria-hidden="true">×2</span> Group
      </li>
      <RobotKey />
      {lighting.fingers.length > 0 && (
        <li>
          <span class="finger" aria-hidden="true" /> Finger
        </li>
      )}
      {lighting.gazers.length > 0 && (
        <li>
          <span class="gazer" aria-hidden="true" /> Gazer
        </li>
      )}
      {isTesting && (
        <li>
          <span class="following" aria-hidden="true" /> Follows
        </li>
      )}
    </>
  );
}
