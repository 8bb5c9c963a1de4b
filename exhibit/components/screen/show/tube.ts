import type { Affect } from "../../../../mqtt/topics/mind.ts";
import { wayTo } from "./circle.ts";

const NODES = 96;
/** A ring's quickest mode has ω² = ANCHOR + 4 c². With these it stays under 3 Hz, so no ripple can flicker. */
const ANCHOR_PER_S2 = 5;
const SPEED_NODES_S = { sad: 4.5, usual: 7.5, angry: 8.5 };
const DAMPING_PER_S = { usual: 0.7, sad: 2 };
/** An event's energy goes in over this time and this width, and a place holds only so much of it in waiting. */
const PUSH = { tau_s: 0.2, turns: 0.011, most: 1.5, lift: 1.5, swell: 9, light: 2.6 };
const LIGHT_TAU_S = { fading: 1.7, seen: 0.45 };
/** The tube never leaves the screen, and never breaks. */
const LIMITS = { lift: 0.3, swell: 1 };
const RADIUS = 0.075;

type Wave = readonly [crests: number, rounds: number, height: number];
/** What drives the ring: travelling waves, each with its crests round the circle and its cycles in one of `phase`. */
const DRIVES: readonly { by?: keyof Affect; lift: readonly Wave[]; swell: readonly Wave[] }[] = [
  { lift: [[2, 11, 0.045], [5, -17, 0.03]], swell: [[4, -13, 0.2], [9, 19, 0.17]] },
  { by: "joy", lift: [[7, 41, 0.065], [3, -29, 0.04]], swell: [[13, 47, 0.27], [6, -31, 0.14]] },
  { by: "sadness", lift: [[3, 7, 0.03]], swell: [[7, 5, 0.35]] },
  { by: "anger", lift: [[19, 113, 0.045], [26, -149, 0.03]], swell: [[23, -127, 0.25]] },
  { by: "surprise", lift: [], swell: [[16, 0, 0.4]] },
];

/** At even steps round the circle, in heights of the screen. */
export interface TubeShape {
  /** The height of the tube's middle above the screen's. */
  readonly lift: readonly number[];
  readonly radius: readonly number[];
  /** The light that events have left in it, from 0 to 1. */
  readonly glow: readonly number[];
}

/** Masses in a closed ring, each on a spring and tied to its two neighbours. */
class Ring {
  readonly position = new Float64Array(NODES);
  readonly velocity = new Float64Array(NODES);

  /** x″ = c² ∇²x − k x − γ x′ + force, by the semi-implicit Euler method. */
  step(dt_s: number, speed: number, damping: number, force: (node: number) => number): void {
    const { position: x, velocity: v } = this;
    for (let i = 0; i < NODES; i++) {
      const bend = x[(i + 1) % NODES] + x[(i + NODES - 1) % NODES] - 2 * x[i];
      v[i] += dt_s * (speed ** 2 * bend - ANCHOR_PER_S2 * x[i] - damping * v[i] + force(i));
    }
    for (let i = 0; i < NODES; i++) x[i] += dt_s * v[i];
  }
}

/** The tube of fluid on Ada's BigScreen (Eng and others 2003): one ring for its height, and one for its girth. */
export class Tube {
  readonly #lift = new Ring();
  readonly #swell = new Ring();
  readonly #waiting = new Float64Array(NODES);
  /** Light runs both ways with a ripple. The second is stored from right to left. */
  readonly #lights = [new Float64Array(NODES), new Float64Array(NODES)];
  readonly #glow = new Float64Array(NODES);

  push(turn: number, strength: number): void {
    this.#waiting.forEach((waiting, i) => {
      const share = Math.exp(-0.5 * (wayTo(turn, i / NODES) / PUSH.turns) ** 2);
      this.#waiting[i] = Math.min(PUSH.most, waiting + strength * share);
    });
  }

  /** `dt_s` must be under 0.1. */
  step(dt_s: number, affect: Affect, phase: number): void {
    const { sadness, anger, surprise } = affect;
    const { sad, usual, angry } = SPEED_NODES_S;
    const speed = usual + (sad - usual) * sadness + (angry - usual) * anger;
    const damping = DAMPING_PER_S.usual + (DAMPING_PER_S.sad - DAMPING_PER_S.usual) * sadness;
    const drive = (ring: "lift" | "swell", i: number, rest: number): number => {
      let force = ANCHOR_PER_S2 * rest + PUSH[ring] * this.#waiting[i] / PUSH.tau_s;
      for (const { by, [ring]: waves } of DRIVES) {
        for (const [crests, rounds, height] of waves) {
          const stiffness = ANCHOR_PER_S2 + (2 * speed * Math.sin(Math.PI * crests / NODES)) ** 2;
          const wave = Math.sin(2 * Math.PI * (crests * i / NODES - rounds * phase));
          force += (by ? affect[by] : 1) * height * stiffness * wave;
        }
      }
      return force;
    };
    this.#lift.step(dt_s, speed, damping, (i) => drive("lift", i, 0.1 * surprise - 0.25 * sadness));
    this.#swell.step(dt_s, speed, damping, (i) => drive("swell", i, 0.55 * surprise - 0.45 * sadness));
    this.#shine(dt_s, speed);
  }

  shape(): TubeShape {
    const within = (most: number, value: number): number => most * Math.tanh(value / most);
    return {
      lift: Array.from(this.#lift.position, (lift) => within(LIMITS.lift, lift)),
      radius: Array.from(this.#swell.position, (swell) => RADIUS * Math.exp(within(LIMITS.swell, swell))),
      glow: [...this.#glow],
    };
  }

  #shine(dt_s: number, speed: number): void {
    const taken = dt_s / PUSH.tau_s;
    this.#lights.forEach((light, side) => {
      let behind = light[NODES - 1];
      for (let i = 0; i < NODES; i++) {
        const here = light[i];
        light[i] += dt_s * (speed * (behind - here) - here / LIGHT_TAU_S.fading) +
          PUSH.light * taken * this.#waiting[side === 0 ? i : NODES - 1 - i];
        behind = here;
      }
    });
    for (let i = 0; i < NODES; i++) {
      const light = Math.tanh(this.#lights[0][i] + this.#lights[1][NODES - 1 - i]);
      this.#glow[i] += (light - this.#glow[i]) * dt_s / LIGHT_TAU_S.seen;
      this.#waiting[i] *= 1 - taken;
    }
  }
}
