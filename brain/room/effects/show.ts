import { clamp } from "../../../core/arithmetic.ts";
import type { Colour } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import { type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { breathing, dawn, wash } from "./backgrounds.ts";
import { exitPaths, exitSign } from "./exit_paths.ts";
import { flowers } from "./flowers.ts";
import { footprints, trackedColours } from "./footprints.ts";
import { Canvas, type Layer, type Scene } from "./layer.ts";
import { greetings, stepRipples } from "./ripples.ts";

const NIGHT: Colour = [0.02, 0.05, 0.3];
const MOONLIGHT: Colour = [0.3, 0.55, 1];
const SUNRISE: Colour = [1, 0.5, 0.12];
const MORNING: Colour = [0.2, 0.09, 0.26];
const STRANGER: Colour = [0.6, 0.6, 0.6];

/** Each mode's layers, from the bottom up (Eng and others 2003, table 3). */
const LAYERS: Readonly<Record<Mode, (plan: FloorPlan) => Layer[]>> = {
  sleep: (plan) => [breathing(plan, NIGHT), stepRipples(plan, MOONLIGHT), footprints(plan, MOONLIGHT)],
  wake: (
    plan,
  ) => [
    wash(plan, [0.02, 0.03, 0.12]),
    dawn(plan, SUNRISE, MORNING),
    greetings(plan),
    flowers(plan),
    trackedColours(plan, STRANGER),
  ],
  explore: (plan) => [wash(plan, [0.05, 0.06, 0.09]), flowers(plan), trackedColours(plan, STRANGER)],
  group: (plan) => [wash(plan, [0.08, 0.04, 0.1]), flowers(plan), trackedColours(plan, STRANGER)],
  play: (plan) => [wash(plan, [0.02, 0.07, 0.11]), trackedColours(plan, STRANGER)],
  leave: (plan) => [wash(plan, [0.02, 0.02, 0.03]), exitPaths(plan), trackedColours(plan, STRANGER), exitSign(plan)],
};

/** However fast modes are switched, the whole floor takes this long to change, so that it cannot flash. */
const CROSS_FADE_S = 1.5;

/** Blends the looks of the modes, each as strongly as it is selected. */
export class Show {
  readonly #layers: (mode: Mode) => Layer[];
  readonly #canvas: Canvas;
  readonly #mix: Float32Array;
  readonly #bytes: Uint8ClampedArray;
  readonly #playing = new Map<Mode, { layers: Layer[]; t_s: number; opacity: number }>();

  /** In `reflexModes` the tiles choose their own colours. Plain footprints stand in for those, for onlookers. */
  constructor(plan: FloorPlan, reflexModes: readonly Mode[] = []) {
    this.#layers = (mode) => reflexModes.includes(mode) ? [footprints(plan, STRANGER)] : LAYERS[mode](plan);
    this.#canvas = new Canvas(plan.count);
    this.#mix = new Float32Array(3 * plan.count);
    this.#bytes = new Uint8ClampedArray(3 * plan.count);
  }

  /** `select` has a level for each of `MODES`. The bytes that are returned are used again for the next frame. */
  render(select: readonly number[], now: Omit<Scene, "t_s">): Uint8Array {
    const { dt_s } = now;
    const mix = this.#mix.fill(0);
    const { rgb } = this.#canvas;
    MODES.forEach((mode, i) => {
      let look = this.#playing.get(mode);
      if (look === undefined && select[i] <= 0) return;
      if (look === undefined) {
        look = { layers: this.#layers(mode), t_s: 0, opacity: 0 };
        this.#playing.set(mode, look);
      }
      look.t_s += dt_s;
      look.opacity += clamp(clamp(select[i]) - look.opacity, -dt_s / CROSS_FADE_S, dt_s / CROSS_FADE_S);
      if (look.opacity <= 0 && select[i] <= 0) return void this.#playing.delete(mode);

      rgb.fill(0);
      const scene = { ...now, t_s: look.t_s };
      for (const layer of look.layers) layer(this.#canvas, scene);
      const scale = 255 * look.opacity;
      for (let at = 0; at < mix.length; at++) mix[at] += scale * rgb[at];
    });
    this.#bytes.set(mix);
    return new Uint8Array(this.#bytes.buffer);
  }
}
