import { clamp } from "../../../../core/arithmetic.ts";
import type { Portrait } from "../../../../mqtt/topics/mind.ts";
import { turnOf, wayTo, WINDOW_TURNS, wrapped } from "./circle.ts";

/** Each may hold a video stream open, twice at a seam, and a browser makes only six connections to one server. */
const MAX_WINDOWS = 4;
const FADE_S = 1.2;
/** A critically damped spring toward where the visitor is heading, no faster than the eye follows with ease. */
const GLIDE = { per_s: 1.6, most_turns_s: 0.09 };
/** Windows that overlap push each other apart. */
const CROWDING = { turns: 1.2 * WINDOW_TURNS, per_s2: 40 };

export interface Window {
  portrait: Portrait;
  turn: number;
  turns_s: number;
  /** From 0 to 1, as it opens. */
  presence: number;
}

/** A window for each rewarded visitor, on the wall that they are heading for. Later ones wait for a free place. */
export class Windows {
  #open: Window[] = [];

  get open(): readonly Readonly<Window>[] {
    return this.#open;
  }

  step(dt_s: number, portraits: readonly Portrait[]): void {
    for (const portrait of portraits) {
      const own = this.#open.find((window) => window.portrait.visitor === portrait.visitor);
      if (own) own.portrait = portrait;
      else if (this.#open.length < MAX_WINDOWS) {
        this.#open.push({ portrait, turn: turnOf(portrait.bearing_rad), turns_s: 0, presence: 0 });
      }
    }
    this.#open.forEach((window, i) => {
      const way = clamp(wayTo(window.turn, turnOf(window.portrait.bearing_rad)), -0.15, 0.15);
      let force = GLIDE.per_s ** 2 * way - 2 * GLIDE.per_s * window.turns_s;
      this.#open.forEach((other, j) => {
        const apart = wayTo(other.turn, window.turn);
        const overlap = Math.max(0, CROWDING.turns - Math.abs(apart));
        force += CROWDING.per_s2 * overlap * other.presence * Math.sign(i === j ? 0 : apart || i - j);
      });
      window.turns_s = clamp(window.turns_s + dt_s * force, -GLIDE.most_turns_s, GLIDE.most_turns_s);
    });
    for (const window of this.#open) {
      window.turn = wrapped(window.turn + dt_s * window.turns_s);
      window.presence = clamp(window.presence + (portraits.includes(window.portrait) ? dt_s : -dt_s) / FADE_S);
    }
    this.#open = this.#open.filter(({ presence }) => presence > 0);
  }
}
