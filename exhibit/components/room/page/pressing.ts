import type { CanvasHTMLAttributes } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import { ARROWS, isShortcut, steered } from "../../../console/page/keys.ts";
import { useConsole } from "../../../console/page/live.ts";
import { useSounding } from "../../microphones/page/sounding.ts";
import { Weights } from "./weights.ts";

const KEYBOARD = "keyboard";

export interface Pressing {
  /** Where the weights and the keyboard's cursor are. */
  readonly pointers: readonly Point[];
  readonly handlers: CanvasHTMLAttributes<HTMLCanvasElement>;
  /** What to tell someone who uses either. */
  readonly hints: { readonly pointer: string; readonly keys: string };
}

/** This page's weights on the twin's floor, and the places of those that are held. */
export function useWeights(kg: number): { weights: Weights; places: readonly Point[] } {
  const [places, setPlaces] = useState<Point[]>([]);
  const { connection, site, refused } = useConsole();
  const weights: Weights = useMemo(() =>
    new Weights(connection.clock, (finger, { x_m, y_m }, kg, jump) => {
      const request = { presser: `${connection.viewer}/${finger}`, x_m, y_m, kg, jump, walk: true };
      // A weight that cannot be lifted lifts by itself.
      connection.ask("press", site.obeying.press[0], request).catch((e) => kg > 0 && refused(e));
    }, () => setPlaces(weights.places)), [connection]);
  weights.kg = kg;
  useEffect(() => () => weights.liftAll(), [weights]);
  return { weights, places };
}

/** Turns the mouse, fingers and keys on the canvas into weights that last while they are held. */
export function usePressing(
  plan: FloorPlan,
  { weights, places }: ReturnType<typeof useWeights>,
  locate: (event: MouseEvent) => Point | undefined,
  wanted: boolean,
): Pressing {
  const sound = useSounding();
  const [cursor, setCursor] = useState<Point>();
  const pointers = useMemo(() => cursor ? [...places, cursor] : places, [places, cursor]);

  // The pointer that put a weight down will not be heard to lift it.
  useLayoutEffect(() =>
    wanted
      ? () => {
        weights.liftAll();
        setCursor(undefined);
      }
      : undefined, [weights, wanted]);

  const handlers: Pressing["handlers"] = {
    onPointerDown(event) {
      const place = locate(event);
      if (place === undefined || event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      weights.put(String(event.pointerId), place);
    },
    onPointerMove(event) {
      const place = weights.placeOf(String(event.pointerId)) && locate(event);
      if (place) weights.walk(String(event.pointerId), place);
    },
    onDblClick: (event) => sound?.("clap", locate(event)),
    onPointerUp: ({ pointerId }) => weights.lift(String(pointerId)),
    onPointerCancel: ({ pointerId }) => weights.lift(String(pointerId)),
    // A finger that rests on the floor is standing, not asking for a menu.
    onContextMenu: (event) => places.length > 0 && event.preventDefault(),
    onKeyDown(event) {
      if (isShortcut(event)) return;
      if (event.key === "c" && !event.repeat) return sound?.("clap", cursor);
      const to = steered(plan, cursor, event);
      if (to === undefined) return;
      event.preventDefault();
      if (ARROWS[event.key]) weights.walk(KEYBOARD, to);
      else if (event.repeat) return;
      else if (weights.placeOf(KEYBOARD)) weights.lift(KEYBOARD);
      else weights.put(KEYBOARD, to);
      setCursor(to);
    },
    onBlur() {
      setCursor(undefined);
      weights.lift(KEYBOARD);
    },
  };
  const hints = {
    pointer: `Press the floor to stand on it${sound ? "; double-click to clap" : ""}`,
    keys: `Space steps on and off; arrows walk${sound ? "; C claps" : ""}`,
  };
  return { pointers, handlers, hints };
}
