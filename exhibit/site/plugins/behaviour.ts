import { z } from "zod";
import { during } from "../../../brain/room/during.ts";
import { type Brush, easel } from "../../../brain/room/easel.ts";
import { latestTracks } from "../../../brain/room/latest.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import { spaceOf } from "../../../mqtt/agent.ts";
import { MODE, type Mode, MODES, TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { type Config, type Context, type Declarations, Definition, forUser } from "./definitions.ts";

/** What a behaviour is given, 25 times a second. */
export interface Frame {
  /** The time since one of its modes began. */
  readonly t_s: number;
  readonly dt_s: number;
  readonly floor: FloorPlan;
  readonly visitors: readonly Visitor[];
  /** Lays a colour over a tile, for this frame. */
  readonly brush: Brush;
}

const FRAME_MS = 40;

/**
 * An agent that paints the floor in some modes, or by default in all. `start` returns what to do for each frame.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { behaviour } from "innervate";
 *
 * // A file makes this its default export.
 * const halo = behaviour({
 *   modes: ["explore"],
 *   start: () => ({ visitors, floor, brush }) => {
 *     for (const { x_m, y_m } of visitors) brush(floor.tileAt(x_m, y_m), [1, 0.5, 0]);
 *   },
 * });
 * assert.ok(halo);
 * assert.throws(() => behaviour({ modes: ["dance" as never], start: () => () => {} }), /modes must be among/);
 * ```
 */
export function behaviour<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Declarations<Keys> & {
    modes?: readonly Mode[];
    start(config: Config<Keys>, context: Context): (frame: Frame) => void;
  },
): Definition {
  const modes = z.array(z.enum(MODES, `modes must be among ${MODES.join(", ")}`)).optional().safeParse(own.modes);
  if (modes.error) throw new TypeError(modes.error.issues[0].message);
  return new Definition(own, {
    needsSpace: true,
    hears: own.modes ? [TRACKS, MODE] : [TRACKS],
    start(config, context) {
      const { clock } = context;
      const floor = spaceOf(context).cells;
      const seen = latestTracks(context);
      const show = easel(context);
      const isOn = own.modes ? during(own.modes, context) : (): boolean => true;
      const step = own.start(config as Config<Keys>, forUser(context));
      if (typeof step !== "function") throw new TypeError("a behaviour's start must return a function for each frame");
      let t_s = 0;
      let last_ms = clock.now_ms();
      clock.every(FRAME_MS, () => {
        const dt_s = (clock.now_ms() - last_ms) / 1000;
        t_s = isOn() ? t_s + dt_s : 0;
        last_ms = clock.now_ms();
        show((brush) => {
          if (isOn()) step({ t_s, dt_s, floor, visitors: seen().tracks, brush });
        });
      });
    },
  });
}
