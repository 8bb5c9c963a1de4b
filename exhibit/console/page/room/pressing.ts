import type { CanvasHTMLAttributes } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { clamp } from "../../../../core/arithmetic.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import { ARROWS, isShortcut } from "../keys.ts";
import { useConsole } from "../live.ts";
import { Weights } from "./weights.ts";

const KEYBOARD = "keyboard";
const STEP_M = 0.2;

export interface Pressing {
  /** Where the fingers and the keyboard's cursor are. */
  readonly pointers: readonly Point[];
  readonly handlers: CanvasHTMLAttributes<HTMLCanvasElement>;
}

/** Turns the mouse, fingers and keys on the canvas into weights on the twin's floor. */
export function usePressing(plan: FloorPlan, kg: number, locate: (event: MouseEvent) => Point | undefined): Pressing {
  const { connection, site, refused } = useConsole();
  const weights = useMemo(() =>
    new Weights(connection.clock, (finger, { x_m, y_m }, kg) => {
      const presser = `${connection.viewer}/${finger}`;
      // A weight that cannot be lifted lifts by itself.
      connection.ask("press", site.obeying.press[0], { presser, x_m, y_m, kg }).catch((e) => kg > 0 && refused(e));
    }), [connection]);
  weights.kg = kg;
  useEffect(() => () => weights.liftAll(), [weights]);
  const [places, setPlaces] = useState<Point[]>([]);
  const [cursor, setCursor] = useState<Point>();
  const pointers = useMemo(() => cursor ? [...places, cursor] : places, [places, cursor]);
  const lift = (finger: string): void => {
    weights.lift(finger);
    setPlaces(weights.places);
  };

  const handlers: Pressing["handlers"] = {
    onPointerDown(event) {
      const place = locate(event);
      if (place === undefined || event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      weights.put(String(event.pointerId), place);
      setPlaces(weights.places);
    },
    onPointerMove(event) {
      const place = weights.holds(String(event.pointerId)) && locate(event);
      if (!place) return;
      weights.move(String(event.pointerId), place);
      setPlaces(weights.places);
    },
    onPointerUp: ({ pointerId }) => lift(String(pointerId)),
    onPointerCancel: ({ pointerId }) => lift(String(pointerId)),
    // A finger that rests on the floor is standing, not asking for a menu.
    onContextMenu: (event) => places.length > 0 && event.preventDefault(),
    onKeyDown(event) {
      const from = cursor ?? plan.layout.tiles[plan.layout.entrance];
      const arrow = ARROWS[event.key];
      if (isShortcut(event) || !(arrow || [" ", "Enter"].includes(event.key))) return;
      event.preventDefault();
      const { min, max } = plan.bounds;
      const to = {
        x_m: clamp(from.x_m + STEP_M * (arrow?.[0] ?? 0), min.x_m, max.x_m),
        y_m: clamp(from.y_m + STEP_M * (arrow?.[1] ?? 0), min.y_m, max.y_m),
      };
      if (arrow) weights.move(KEYBOARD, to);
      else if (event.repeat) return;
      else if (weights.holds(KEYBOARD)) weights.lift(KEYBOARD);
      else weights.put(KEYBOARD, to);
      setCursor(to);
      setPlaces(weights.places);
    },
    onBlur() {
      setCursor(undefined);
      lift(KEYBOARD);
    },
  };
  return { pointers, handlers };
}
