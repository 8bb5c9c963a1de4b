import { useLayoutEffect } from "preact/hooks";
import { clamp } from "../../../core/arithmetic.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";

/** Right and up, for each arrow key. */
export const ARROWS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Whether the key is meant for the browser or the system. */
export function isShortcut({ altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return altKey || ctrlKey || metaKey;
}

/** Hears the keys wherever the focus is, except in a field or a dialog. */
export function useKeys(listener: (event: KeyboardEvent) => void): void {
  useLayoutEffect(() => {
    const hear = (event: KeyboardEvent): void => {
      if (isShortcut(event) || document.querySelector("dialog[open], input:focus, select:focus")) return;
      listener(event);
    };
    addEventListener("keydown", hear);
    return () => removeEventListener("keydown", hear);
  });
}

const STEP_M = 0.2;

/** Where an arrow moves a cursor on the floor, or where Space and Enter find it. Undefined for any other key. */
export function steered(plan: FloorPlan, cursor: Point | undefined, { key }: KeyboardEvent): Point | undefined {
  if (!ARROWS[key] && key !== " " && key !== "Enter") return undefined;
  const from = cursor ?? plan.layout.tiles[plan.layout.entrance];
  const [right, up] = ARROWS[key] ?? [0, 0];
  const { min, max } = plan.bounds;
  return {
    x_m: clamp(from.x_m + STEP_M * right, min.x_m, max.x_m),
    y_m: clamp(from.y_m + STEP_M * up, min.y_m, max.y_m),
  };
}
