import type { RefObject, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { clamp, rounded } from "../../../../core/arithmetic.ts";
import { type FloorLayout, FloorPlan, type Point } from "../../../../core/floor_plan.ts";
import { ARROWS, isShortcut } from "../../../console/page/keys.ts";
import { mayCommand, useConsole } from "../../../console/page/live.ts";
import { usePicture } from "../../room/page/picture.ts";
import type { RollProps } from "./roll.tsx";

const STEP_M = { usual: 0.25, fine: 0.05 };
/** The keys can aim this far beyond the tiles. */
const BEYOND_M = 2;
const PICKING_M = 1;
const NO_POINTERS: readonly Point[] = [];

/** Kept by the panel of the head that is picked, for the plan to work. */
export interface Aiming {
  readonly at?: Point;
  aim(at: Point): void;
}

export interface PlanProps extends RollProps {
  readonly layout: FloorLayout;
  readonly aiming: RefObject<Aiming | null>;
}

/** The live floor. A click aims the head that is picked, or else picks the nearest. */
export function Plan({ layout, lighting, chosen, choose, aiming }: PlanProps): VNode {
  const plan = useMemo(() => new FloorPlan(layout), [layout]);
  const naming = useMemo(() => ({ chosen }), [chosen]);
  const { canvas, style, notice, locate } = usePicture(plan, { lighting, naming, pointers: NO_POINTERS });
  const heads = [...lighting.fingers, ...lighting.gazers];
  const mayAim = mayCommand(useConsole().site);
  const head = mayAim ? heads.find(({ key }) => key === chosen) : undefined;
  const aim = (at?: Point): void => at && aiming.current?.aim({ x_m: rounded(at.x_m, 2), y_m: rounded(at.y_m, 2) });

  const pick = (event: MouseEvent): void => {
    const at = locate(event);
    if (head || !at) return;
    const off_m = heads.map(({ origin }) => Math.hypot(origin[0] - at.x_m, origin[1] - at.y_m));
    const least_m = Math.min(...off_m);
    if (least_m < PICKING_M) choose(heads[off_m.indexOf(least_m)].key);
  };
  const step = (event: KeyboardEvent): void => {
    if (event.key === "Escape") return choose(undefined);
    const arrow = ARROWS[event.key];
    if (!head || !arrow || isShortcut(event)) return;
    event.preventDefault();
    const from = aiming.current?.at ?? { x_m: head.origin[0], y_m: head.origin[1] };
    const step_m = event.shiftKey ? STEP_M.fine : STEP_M.usual;
    const { min, max } = plan.bounds;
    aim({
      x_m: clamp(from.x_m + step_m * arrow[0], min.x_m - BEYOND_M, max.x_m + BEYOND_M),
      y_m: clamp(from.y_m + step_m * arrow[1], min.y_m - BEYOND_M, max.y_m + BEYOND_M),
    });
  };
  return (
    <section class="floor" aria-label="Floor">
      <div class="stage" style={style}>
        <canvas
          ref={canvas}
          role="application"
          aria-label="The floor from above"
          aria-describedby="aiming"
          tabIndex={0}
          class={head ? "pressable aiming" : ""}
          onClick={pick}
          onKeyDown={step}
          onPointerDown={(event) => {
            if (!head || event.button !== 0) return;
            event.currentTarget.setPointerCapture(event.pointerId);
            aim(locate(event));
          }}
          onPointerMove={(event) => {
            if (head && event.currentTarget.hasPointerCapture(event.pointerId)) aim(locate(event));
          }}
        />
        <div class="notice" role="status">{notice && <p>{notice}</p>}</div>
      </div>
      <p id="aiming">
        {head
          ? `Press, drag or use the arrow keys to aim ${head.title}.`
          : mayAim && heads.length > 0 && "Pick a fixture to aim it."}
      </p>
    </section>
  );
}
