import { clamp } from "../../../core/arithmetic.ts";
import { colourBytes, hue, WHITE } from "../../../core/colour.ts";
import { apart } from "../../../core/floor_layout.ts";
import type { Brush } from "../easel.ts";
import { centreSpot } from "./ball.ts";
import { Beat } from "./beat.ts";
import { type Felt, type Game, type Pitch, type Rules, STOOD_ON_KG } from "./game.ts";

const RESTING_HZ = 0.5;
/** Above this the floor pulses on every other beat, which keeps it clear of the limit on flashing. */
const MAX_PULSE_HZ = 2.5;
/** The swing of the load below which nobody is dancing, and at which the floor is at its brightest. */
const SWING = { least: 0.03, full: 0.2 };
const FOLLOWING_S = 0.8;
const READING_S = 0.25;
const RING_PITCHES = 6;
const DRUMS = { kinds: 6, tiles_each: 25, moving_s: 10, rest_s: 0.25 };
/** A drum is struck by this much more than it has lately borne. */
const STRIKE = { ratio: 1.2, settling_s: 0.25 };

/** Rings pulse at the crowd's tempo, from blue when slow to red when fast. White tiles are drums. */
class Boogie implements Game {
  readonly decided = false;
  readonly #beat = new Beat();
  readonly #rings: Float64Array;
  #drums: { tile: number; bearing_kg: number; rested_s: number }[] = [];
  #heard = { tempo_hz: RESTING_HZ, vigour: 0 };
  #shown = { ...this.#heard, phase: 0 };
  #until = { reading_s: 0, moving_s: 0 };
  #beats = 0;

  constructor(private readonly pitch: Pitch) {
    const centre = centreSpot(pitch.floor);
    const { tiles, pitch_m } = pitch.floor.layout;
    this.#rings = Float64Array.from(tiles, (tile) => apart(tile, centre) / (RING_PITCHES * pitch_m));
  }

  get scores(): Game["scores"] {
    return [{ name: "Everyone", score: this.#beats, colour: colourBytes(WHITE) }];
  }

  prepare({ dt_s, load_kg }: Felt): void {
    this.#beat.feel(dt_s, load_kg.reduce((sum, kg) => sum + kg));
    this.#until.reading_s -= dt_s;
    if (this.#until.reading_s <= 0) {
      this.#until.reading_s = READING_S;
      const { tempo_hz, swing } = this.#beat.read() ?? { tempo_hz: 0, swing: 0 };
      this.#heard = { tempo_hz: swing > SWING.least ? tempo_hz : RESTING_HZ, vigour: clamp(swing / SWING.full) };
    }
    const shown = this.#shown;
    const part = Math.min(1, dt_s / FOLLOWING_S);
    shown.tempo_hz += part * (this.#heard.tempo_hz - shown.tempo_hz);
    shown.vigour += part * (this.#heard.vigour - shown.vigour);
    shown.phase += dt_s * shown.tempo_hz / (shown.tempo_hz > MAX_PULSE_HZ ? 2 : 1);
  }

  step(felt: Felt): void {
    this.prepare(felt);
    const { dt_s, load_kg } = felt;
    const { floor, random, happen } = this.pitch;
    this.#until.moving_s -= dt_s;
    if (this.#until.moving_s <= 0) {
      this.#until.moving_s = DRUMS.moving_s;
      const tiles = new Set(
        Array.from({ length: Math.ceil(floor.count / DRUMS.tiles_each) }, () => random.index(floor.count)),
      );
      this.#drums = [...tiles].map((tile) => ({ tile, bearing_kg: load_kg[tile], rested_s: 0 }));
    }
    this.#drums.forEach((drum, i) => {
      const kg = load_kg[drum.tile];
      const isPressed = kg > STRIKE.ratio * drum.bearing_kg + STOOD_ON_KG / 2;
      if (isPressed && drum.rested_s >= DRUMS.rest_s) {
        this.#beats++;
        const { x_m, y_m } = floor.layout.tiles[drum.tile];
        happen({ kind: "drum", x_m, y_m, variant: i % DRUMS.kinds, strength: clamp(kg / 80, 0.4, 1) });
      }
      drum.rested_s = isPressed ? 0 : drum.rested_s + dt_s;
      drum.bearing_kg += (kg - drum.bearing_kg) * Math.min(1, dt_s / STRIKE.settling_s);
    });
  }

  paint(brush: Brush): void {
    const { tempo_hz, vigour, phase } = this.#shown;
    const colour = hue(220 + 140 * clamp((tempo_hz - RESTING_HZ) / (MAX_PULSE_HZ - RESTING_HZ)));
    this.#rings.forEach((ring, tile) => {
      const crest = 0.5 + 0.5 * Math.cos(2 * Math.PI * (phase - ring));
      brush(tile, colour, (0.3 + 0.55 * vigour) * crest * crest);
    });
    for (const { tile } of this.#drums) brush(tile, WHITE);
  }
}

export const BOOGIE: Rules = {
  about: "Dance! The pattern takes the crowd's tempo, and lit tiles are drums.",
  suits: (heads, capacity) => heads >= Math.max(2, capacity / 2),
  needs_floor: true,
  longest_s: 30,
  begin: (pitch) => new Boogie(pitch),
};
