import { useEffect, useMemo, useState } from "preact/hooks";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import { ARROWS, isShortcut, steered } from "../../../console/page/keys.ts";
import { useConsole, useFeed, useObeying } from "../../../console/page/live.ts";
import type { Pressing } from "./pressing.ts";

const HINTS = { pointer: "Click where visitors are to gather", keys: "Arrows move the goal; Space sets it" };

export interface Goal {
  /** Where visitors are being led. Undefined outside Group. */
  readonly place?: Point;
  /** If this page may move it. */
  readonly steering?: { toggle(): void; reset(): void };
  /** While the next click on the floor moves it. */
  readonly placing?: Pressing;
}

/** Group's goal, and the means to move it. */
export function useGoal(plan: FloorPlan, locate: (event: MouseEvent) => Point | undefined): Goal {
  const { connection, refused } = useConsole();
  const agent = useObeying("steer-group");
  const place = useFeed("grouping", useFeed("mode")?.mode === "group")?.goal;
  const [cursor, setCursor] = useState<Point>();
  const pointers = useMemo(() => cursor ? [cursor] : [], [cursor]);
  useEffect(() => setCursor(undefined), [place === undefined]);
  if (place === undefined || agent === undefined) return { place };

  const move = (goal: Point | null | undefined): void => {
    setCursor(undefined);
    if (goal !== undefined) connection.ask("steer-group", agent, { goal }).catch(refused);
  };
  const handlers: Pressing["handlers"] = {
    onClick: (event) => move(locate(event)),
    onPointerMove: (event) => setCursor(locate(event)),
    onKeyDown(event) {
      if (event.key === "Escape") return setCursor(undefined);
      const to = steered(plan, cursor, event);
      if (to === undefined || isShortcut(event)) return;
      event.preventDefault();
      if (ARROWS[event.key]) setCursor(to);
      else move(to);
    },
  };
  return {
    place,
    steering: { toggle: () => setCursor(cursor ? undefined : place), reset: () => move(null) },
    placing: cursor && { pointers, handlers, hints: HINTS },
  };
}
