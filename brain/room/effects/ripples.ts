import { type Colour, visitorColour } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Canvas, Layer } from "./layer.ts";

interface Look {
  readonly life_s: number;
  /** How far the ripple spreads, in tile pitches. */
  readonly reach: number;
  readonly opacity: number;
}

/** Rings of light that widen and fade. */
class Ripples {
  #rings: { born_s: number; colour: Colour; tiles: number[]; pitches: number[] }[] = [];

  constructor(private readonly plan: FloorPlan, private readonly look: Look) {}

  drop(t_s: number, x_m: number, y_m: number, colour: Colour): void {
    const { pitch_m } = this.plan.layout;
    const ring = { born_s: t_s, colour, tiles: [] as number[], pitches: [] as number[] };
    this.plan.near(x_m, y_m, (this.look.reach + 0.5) * pitch_m, (tile, distance_m) => {
      ring.tiles.push(tile);
      ring.pitches.push(distance_m / pitch_m);
    });
    this.#rings.push(ring);
  }

  paint(canvas: Canvas, t_s: number): void {
    const { life_s, reach, opacity } = this.look;
    while (this.#rings.length > 0 && t_s - this.#rings[0].born_s >= life_s) this.#rings.shift();
    for (const { born_s, colour, tiles, pitches } of this.#rings) {
      const age = (t_s - born_s) / life_s;
      for (let i = 0; i < tiles.length; i++) {
        const closeness = 1 - Math.abs(pitches[i] - reach * age);
        if (closeness > 0) canvas.paint(tiles[i], colour, opacity * closeness * (1 - age));
      }
    }
  }
}

const STEP = { kg: 12, look: { life_s: 1.6, reach: 2.2, opacity: 0.55 } };

/** A ring around each step. A tile must rest for the life of a ring before it sends another. */
export function stepRipples(plan: FloorPlan, colour: Colour): Layer {
  const ripples = new Ripples(plan, STEP.look);
  const pressed_s = new Float64Array(plan.count).fill(-Infinity);
  return (canvas, { t_s, load_kg }) => {
    for (let tile = 0; tile < plan.count; tile++) {
      if (load_kg[tile] < STEP.kg) continue;
      if (t_s - pressed_s[tile] > STEP.look.life_s) ripples.drop(t_s, plan.x_m[tile], plan.y_m[tile], colour);
      pressed_s[tile] = t_s;
    }
    ripples.paint(canvas, t_s);
  };
}

const GREETING = { period_s: 7, look: { life_s: 2.2, reach: 3, opacity: 0.8 } };

/** Now and then, a ring in a visitor's own colour around them. Each visitor has their own moment in the period. */
export function greetings(plan: FloorPlan): Layer {
  const ripples = new Ripples(plan, GREETING.look);
  return (canvas, { t_s, dt_s, visitors }) => {
    for (const { id, x_m, y_m } of visitors) {
      if ((t_s + id * Math.E) % GREETING.period_s < dt_s) ripples.drop(t_s, x_m, y_m, visitorColour(id));
    }
    ripples.paint(canvas, t_s);
  };
}
