import type { FloorPlan } from "../../../core/floor_plan.ts";
import { CUES } from "../../../mqtt/topics/mind.ts";

/** A tile that has shown itself to be flashing, or to be where a bullet starts. */
export interface Sighting {
  readonly tile: number;
  /** An index into `CUES`. */
  readonly cue: number;
  /** Since it first lit up. */
  readonly age_s: number;
}

const NONE = -1;
const RED = 0;
const GREEN = 1;
const BLUE = 2;
const WHITE = 3;
const PURE = { bright: 235, dark: 20 };
/** From one tile lighting up to its neighbour doing so, and to the same tile doing so again. */
const GAP_S = { bullet: [0.07, 0.3], flash: [0.35, 0.7] };

function pureColour(lights: Uint8Array, at: number): number {
  const red = lights[at];
  const green = lights[at + 1];
  const blue = lights[at + 2];
  if (red >= PURE.bright) {
    return green >= PURE.bright && blue >= PURE.bright ? WHITE : green + blue <= PURE.dark ? RED : NONE;
  }
  if (green >= PURE.bright) return red + blue <= PURE.dark ? GREEN : NONE;
  return blue >= PURE.bright && red + green <= PURE.dark ? BLUE : NONE;
}

/** What anyone in the room makes of the floor's colours. */
export class Sight {
  /** The tiles that are pure white now, as a ball or a drum is. */
  whites: number[] = [];
  readonly #colours: Int8Array;
  readonly #onsets: { t_s: number; colour: number; starts: boolean }[];
  #t_s = 0;

  constructor(private readonly plan: FloorPlan) {
    this.#colours = new Int8Array(plan.count).fill(NONE);
    this.#onsets = Array.from({ length: plan.count }, () => ({ t_s: -Infinity, colour: NONE, starts: false }));
  }

  /** Returns the cues that have just become plain. */
  look(dt_s: number, lights: Uint8Array): Sighting[] {
    this.#t_s += dt_s;
    const sightings: Sighting[] = [];
    this.whites = [];
    for (let tile = 0; tile < this.#colours.length; tile++) {
      const colour = pureColour(lights, 3 * tile);
      if (colour === WHITE) this.whites.push(tile);
      const isOnset = colour !== NONE && colour !== this.#colours[tile];
      this.#colours[tile] = colour;
      if (isOnset) sightings.push(...this.#noteOnset(tile, colour));
    }
    return sightings;
  }

  /** Returns the cues that a tile shows by lighting up now. */
  #noteOnset(tile: number, colour: number): Sighting[] {
    const t_s = this.#t_s;
    const sightings: Sighting[] = [];
    const age_s = (other: number): number => t_s - this.#onsets[other].t_s;
    const follows = (other: number, [least, most]: number[]): boolean =>
      this.#onsets[other].colour === colour && age_s(other) >= least && age_s(other) <= most;
    const behind = this.plan.neighbours(tile).filter((other) => follows(other, GAP_S.bullet));
    const origins = behind.length > 0 ? behind : follows(tile, GAP_S.flash) ? [tile] : [];
    for (const origin of origins.filter((each) => this.#onsets[each].starts)) {
      sightings.push({ tile: origin, cue: colour + (origin === tile ? 0 : CUES.length / 2), age_s: age_s(origin) });
    }
    this.#onsets[tile] = { t_s, colour, starts: origins.length === 0 };
    return sightings;
  }
}
