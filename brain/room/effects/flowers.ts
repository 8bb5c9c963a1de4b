import { type Colour, visitorColour } from "../../../core/colour.ts";
import { nearestTo } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Layer } from "./layer.ts";

/** A clap belongs to the nearest visitor within this distance: an arm, and the tracker's error. */
const NEAR_M = 1;
/** A flower opens and wilts in this time. More claps keep it open, so it cannot be made to flash. */
const LIFE_S = { opening: 0.25, open: 1, wilting: 0.8 };
const PETAL: Colour = [1, 0.85, 0.95];
/** In pitches. On hexagons, the ring is the six neighbours and the tips are the six tiles between and beyond them. */
const REACH = { ring: 1.2, tips: 1.8 };

export function clapper(clap: Point, visitors: readonly Visitor[]): Visitor | undefined {
  return nearestTo(clap, visitors, NEAR_M);
}

/** A flower round the feet of each visitor who has just clapped (Eng and others 2003, section 5.3). */
export function flowers(plan: FloorPlan): Layer {
  const blooms = new Map<number, { tile: number; until_s: number; level: number }>();
  const { pitch_m } = plan.layout;
  return (canvas, { t_s, dt_s, clappers }) => {
    for (const { id, x_m, y_m } of clappers) {
      const bloom = blooms.get(id) ?? { tile: plan.nearest(x_m, y_m), level: 0 };
      if (bloom.tile >= 0) blooms.set(id, { ...bloom, until_s: t_s + LIFE_S.open });
    }
    for (const [id, bloom] of blooms) {
      bloom.level = Math.min(1, bloom.level + (t_s < bloom.until_s ? dt_s / LIFE_S.opening : -dt_s / LIFE_S.wilting));
      if (bloom.level < 0) blooms.delete(id);
      else {
        plan.near(plan.x_m[bloom.tile], plan.y_m[bloom.tile], REACH.tips * pitch_m, (tile, distance_m) => {
          const isTip = distance_m > REACH.ring * pitch_m;
          if (distance_m > 0) {
            canvas.paint(tile, isTip ? visitorColour(id) : PETAL, isTip ? bloom.level ** 3 : bloom.level);
          }
        });
      }
    }
  };
}
