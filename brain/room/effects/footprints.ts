import { type Colour, visitorColour } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Layer } from "./layer.ts";

/** A tile is fully lit under this load, so a child's step shows as well as an adult's. */
const FULL_KG = 12;
const FADE_S = 0.9;
/** A foot lands at most this far from the middle of its body. */
const STRIDE_M = 0.6;

/** Lights each loaded tile, in the colour that `colourOf` gives it, and lets it fade. */
function glow(plan: FloorPlan, colourOf: (tile: number) => Colour): Layer {
  const level = new Float32Array(plan.count);
  const colours = new Array<Colour>(plan.count).fill([0, 0, 0]);
  return (canvas, { dt_s, load_kg }) => {
    const fade = Math.exp(-dt_s / FADE_S);
    for (let tile = 0; tile < plan.count; tile++) {
      if (load_kg[tile] > 0) colours[tile] = colourOf(tile);
      level[tile] = Math.max(level[tile] * fade, Math.min(1, load_kg[tile] / FULL_KG));
      if (level[tile] > 0.004) canvas.paint(tile, colours[tile], level[tile]);
      else level[tile] = 0;
    }
  };
}

/** Everyone's steps in one colour. */
export function footprints(plan: FloorPlan, colour: Colour): Layer {
  return glow(plan, () => colour);
}

/** Each visitor's steps in their own colour, and those of someone not yet tracked in the `stranger`'s. */
export function trackedColours(plan: FloorPlan, stranger: Colour): Layer {
  const nearest_m = new Float32Array(plan.count);
  const owner = new Float64Array(plan.count);
  const layer = glow(plan, (tile) => nearest_m[tile] === Infinity ? stranger : visitorColour(owner[tile]));
  let claimedFor: readonly Visitor[] | undefined;
  return (canvas, scene) => {
    if (scene.visitors !== claimedFor) {
      nearest_m.fill(Infinity);
      claimedFor = scene.visitors;
      for (const { id, x_m, y_m } of scene.visitors) {
        plan.near(x_m, y_m, STRIDE_M + plan.layout.pitch_m / 2, (tile, distance_m) => {
          if (distance_m >= nearest_m[tile]) return;
          nearest_m[tile] = distance_m;
          owner[tile] = id;
        });
      }
    }
    layer(canvas, scene);
  };
}
