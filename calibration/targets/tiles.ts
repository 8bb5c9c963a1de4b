import type { Point } from "../../core/floor_plan.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { LOAD, type LoadFrame } from "../../mqtt/topics/floor.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Targets } from "./targets.ts";
import { TileLights } from "./tile_lights.ts";

/** A laptop and a speaker on a light trolley. */
const MIN_KG = 8;
/** The feet or wheels of what stands on a tile may be on those around it, and no further. */
const REACH_PITCHES = 1.2;
const FRAME_LASTS_MS = 500;

/** The floor's tiles, which light up and feel what stands on them. */
export function tileTargets(guide: Guide): Targets {
  const lights = new TileLights(guide);
  return {
    noun: "tile",
    all: floorOf(guide.context).layout.tiles,
    describe: ({ name }) => `the lit tile, ${name}`,
    light: (lit) => lights.light(lit ? [{ tile: lit.target.name, colour: lit.colour }] : []),
    standing: watchWeights(guide),
  };
}

/** Returns a function that says where the floor feels a weight on or about a tile, if it does. */
function watchWeights(guide: Guide): (middle: Point) => Point | undefined {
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
        if (!(Math.hypot(x - middle.x_m, y - middle.y_m) <= REACH_PITCHES * plan.layout.pitch_m)) continue;
        total_kg += kg[i];
        x_m += kg[i] * x;
        y_m += kg[i] * y;
      }
    }
    return total_kg >= MIN_KG ? { x_m: x_m / total_kg, y_m: y_m / total_kg } : undefined;
  };
}
