import type { Point } from "../../core/floor_plan.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { LOAD, type LoadFrame } from "../../mqtt/topics/floor.ts";
import type { Guide } from "../wizard/wizard.ts";

/** A laptop and a speaker on a light trolley. */
const MIN_KG = 8;
/** The feet or wheels of what stands on a tile may be on those around it, and no further. */
const REACH_PITCHES = 1.2;
const FRAME_LASTS_MS = 500;

/** Returns a function that says where the floor feels a weight on or about a tile, if it does. */
export function watchStanding(guide: Guide): (tile: number) => Point | undefined {
  const { bus, clock } = guide.context;
  const plan = floorOf(guide.context);
  const frames = new Map<string, { frame: LoadFrame; at_ms: number }>();
  const cancel = bus.subscribe(LOAD, (frame, { agent }) => frames.set(agent, { frame, at_ms: clock.now_ms() }));
  guide.signal.addEventListener("abort", cancel);
  return (middle) => {
    let total_kg = 0;
    let x_m = 0;
    let y_m = 0;
    for (const { frame: { tiles, kg }, at_ms } of frames.values()) {
      for (let i = 0; i < tiles.length && clock.now_ms() - at_ms < FRAME_LASTS_MS; i++) {
        const x = plan.x_m[tiles[i]];
        const y = plan.y_m[tiles[i]];
        if (!(Math.hypot(x - plan.x_m[middle], y - plan.y_m[middle]) <= REACH_PITCHES * plan.layout.pitch_m)) continue;
        total_kg = total_kg + kg[i];
        x_m = x_m + kg[i] * x;
        y_m = y_m + kg[i] * y;
      }
    }
    return total_kg >= MIN_KG ? { x_m: x_m / total_kg, y_m: y_m / total_kg } : undefined;
  };
}
