import { type AgentContext, spaceOf } from "../../mqtt/agent.ts";
import { watchLoad } from "./floor_load.ts";
import { latestTracks } from "./latest.ts";

const FRAME_MS = 40;
/** A cell bears its full share of someone who stands on its centre, and none once they are this many pitches away. */
const SPREAD_PITCHES = 0.9;

/**
 * Gives what stands on each cell of the space, frame by frame. On a floor that is the measured load. Anywhere else
 * each track's weight is shared among the cells under it, which shows where people stand but no steps and no jumps.
 * `sensed_ms` is the site time of the oldest measurement, or 0 if there is none. The array is used again for the next call.
 */
export function watchFooting(
  context: AgentContext,
  listener: (load_kg: Float32Array, sensed_ms: number) => void,
): void {
  if (context.site.floor) return watchLoad(context, listener);
  const { cells } = spaceOf(context);
  const reach_m = SPREAD_PITCHES * cells.layout.pitch_m;
  const seen = latestTracks(context);
  const load_kg = new Float32Array(cells.count);
  context.clock.every(FRAME_MS, () => {
    load_kg.fill(0);
    for (const { x_m, y_m, weight_kg } of seen().tracks) {
      const shares = new Map<number, number>();
      cells.near(x_m, y_m, reach_m, (cell, distance_m) => shares.set(cell, reach_m - distance_m));
      const total = shares.values().reduce((sum, share) => sum + share, 0);
      for (const [cell, share] of shares) load_kg[cell] += share > 0 ? weight_kg * share / total : 0;
    }
    listener(load_kg, 0);
  });
}
