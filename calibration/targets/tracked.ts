import { rounded } from "../../core/arithmetic.ts";
import { apart } from "../../core/floor_layout.ts";
import type { Point } from "../../core/floor_plan.ts";
import { spaceOf } from "../../mqtt/agent.ts";
import { TRACKS, type Visitor } from "../../mqtt/topics/room.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Target, Targets } from "./targets.ts";

/** A person needs this much room beside a wall. */
const FROM_WALLS_M = 0.6;
/** A target is only a suggestion, which the technician finds by eye. */
const REACH_M = 1.5;
/** A track's jitter is averaged over this long. */
const AVERAGED_MS = 700;

export const NOBODY_TRACKED = `Exactly one person must be tracked within ${REACH_M} m of that place. ` +
  "Look at the Room page, or give the space tape `marks` in the site file.";

/** Suggests places all over the space, and takes the technician's track for where they really are. */
export function trackedTargets(guide: Guide): Targets {
  const { bus, clock } = guide.context;
  const space = spaceOf(guide.context);
  let frames: { tracks: readonly Visitor[]; at_ms: number }[] = [];
  const recent = (): typeof frames => frames.filter(({ at_ms }) => clock.now_ms() - at_ms < AVERAGED_MS);
  const cancel = bus.subscribe(TRACKS, ({ tracks }) => {
    frames = [...recent(), { tracks, at_ms: clock.now_ms() }];
  });
  guide.signal.addEventListener("abort", cancel);

  const cells = space.cells.layout.tiles;
  const inner = cells.filter((cell) => space.contains(cell, -FROM_WALLS_M));
  return {
    noun: "place",
    all: (inner.length > 0 ? inner : cells).map(({ x_m, y_m }): Target => (
      { name: `[${rounded(x_m, 1)}, ${rounded(y_m, 1)}]`, x_m, y_m }
    )),
    describe: ({ name }) => `the place shown on the plan, ${name}`,
    light() {},
    standing(target) {
      const seen = recent();
      const near = seen.at(-1)?.tracks.filter((track) => apart(track, target) <= REACH_M) ?? [];
      if (near.length !== 1 || near[0].people !== 1) return undefined;
      return meanOf(seen.flatMap(({ tracks }) => tracks.filter(({ id }) => id === near[0].id)));
    },
  };
}

function meanOf(points: readonly Point[]): Point {
  const mean = (key: keyof Point): number => points.reduce((sum, point) => sum + point[key], 0) / points.length;
  return { x_m: mean("x_m"), y_m: mean("y_m") };
}
