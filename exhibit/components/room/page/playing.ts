import { useEffect, useMemo, useRef } from "preact/hooks";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import { ARROWS, isShortcut, steered } from "../../../console/page/keys.ts";
import { useConsole } from "../../../console/page/live.ts";
import { Player } from "./player.ts";
import type { Pressing, useWeights } from "./pressing.ts";

/** A pointer that moves further than this is dragging, not tapping. */
const TAP_PX = 10;
const HINTS = {
  off: { pointer: "Tap the floor to join in", keys: "Space steps on" },
  football: { pointer: "Tap or drag to walk to the ball", keys: "Arrows walk" },
  boogie: { pointer: "Tap to walk; tap yourself to jump", keys: "Arrows walk; Space jumps" },
  gunfight: {
    pointer: "Tap to shoot, or yourself to shield; drag to walk",
    keys: "Arrows walk, or shoot with Shift; Space shields",
  },
};

export interface Playing extends Pressing {
  /** Takes the player off the floor, if they are on it. */
  readonly leave?: () => void;
}

/** In Football, Gunfight and Boogie, turns taps, drags and keys into one visitor who walks and jumps. */
export function usePlaying(
  game: string | undefined,
  plan: FloorPlan,
  { weights, places }: ReturnType<typeof useWeights>,
  locate: (event: MouseEvent) => Point | undefined,
): Playing | undefined {
  const { clock } = useConsole().connection;
  const player = useMemo(() => new Player(clock, plan, weights), [plan, weights]);
  const touch = useRef<{ id: number; x_px: number; y_px: number; isTap: boolean } | undefined>(undefined);
  const isPlaying = game === "gunfight" || game === "boogie" || game === "football";
  useEffect(() => isPlaying ? () => player.leave() : undefined, [player, isPlaying]);
  if (!isPlaying) return undefined;

  const handlers: Pressing["handlers"] = {
    onPointerDown(event) {
      const place = locate(event);
      if (place === undefined || event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      touch.current = { id: event.pointerId, x_px: event.clientX, y_px: event.clientY, isTap: !!player.place };
      if (!player.place) player.walk(place);
    },
    onPointerMove(event) {
      const start = touch.current;
      const place = locate(event);
      if (start?.id !== event.pointerId || place === undefined) return;
      if (Math.hypot(event.clientX - start.x_px, event.clientY - start.y_px) <= TAP_PX) return;
      Object.assign(start, { isTap: false, x_px: Infinity });
      player.walk(place);
    },
    onPointerUp(event) {
      const start = touch.current;
      const place = locate(event);
      if (start?.id !== event.pointerId) return;
      touch.current = undefined;
      if (!start.isTap || place === undefined) return;
      if (game !== "football" && player.isOnTileAt(place)) player.jump();
      else if (game === "gunfight") player.jump(place);
      else player.walk(place);
    },
    onPointerCancel: () => touch.current = undefined,
    onContextMenu: (event) => touch.current && event.preventDefault(),
    onKeyDown(event) {
      if (isShortcut(event)) return;
      if (event.key === "Escape") return player.leave();
      const to = steered(plan, player.goal, event);
      if (to === undefined) return;
      event.preventDefault();
      const { place } = player;
      const arrow = ARROWS[event.key];
      if (!place || arrow && !event.shiftKey) player.walk(to);
      else if (!event.repeat) {
        player.jump(arrow && { x_m: place.x_m + 100 * arrow[0], y_m: place.y_m + 100 * arrow[1] });
      }
    },
  };
  return {
    pointers: places,
    handlers,
    hints: player.place ? HINTS[game] : HINTS.off,
    leave: player.place ? () => player.leave() : undefined,
  };
}
