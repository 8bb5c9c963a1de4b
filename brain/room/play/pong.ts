import { clamp } from "../../../core/arithmetic.ts";
import { type Colour, colourBytes } from "../../../core/colour.ts";
import type { Brush } from "../easel.ts";
import { Ball, centreSpot } from "./ball.ts";
import type { Felt, Game, Pitch, Rules } from "./game.ts";

const TEAMS: readonly { name: string; colour: Colour; side: number }[] = [
  { name: "Left", colour: [0, 0.7, 1], side: -1 },
  { name: "Right", colour: [1, 0.35, 0], side: 1 },
];
const WINNING_GOALS = 3;
/** The first serve crosses the court in this time. */
const CROSSING_S = 4;
const SPEED_UP = { each: 1.15, most: 2.5 };
/** Half of a paddle, as a share of the court's width. */
const PADDLE = 0.13;
/** From along the court: of a serve, and of a return from a paddle's very end. */
const SLANT_RAD = { serve: 0.5, most: 0.9 };
const SERVE_AFTER_S = 1;
/** Takes the swing of walking out of a team's centre of gravity. */
const PADDLE_TAU_S = 0.2;

/** Each half of the floor is a team, whose paddle follows its centre of gravity. */
class Pong implements Game {
  readonly #teams;
  readonly #middle_m: number;
  readonly #half_m: number;
  readonly #serve_m_s: number;
  #ball: Ball;
  #waiting_s = 0;

  constructor(private readonly pitch: Pitch) {
    const { bounds: { min, max }, layout: { pitch_m, tiles } } = pitch.floor;
    this.#middle_m = (min.x_m + max.x_m) / 2;
    this.#half_m = Math.max(pitch_m / 2, PADDLE * (max.y_m - min.y_m));
    this.#serve_m_s = Math.max(pitch_m, (max.x_m - min.x_m) / CROSSING_S);
    this.#teams = TEAMS.map((team) => {
      // A goal line follows the floor's outline: it is the tiles that have none beyond them.
      const line = [...tiles.keys()].filter((tile) =>
        team.side * (tiles[tile].x_m - this.#middle_m) > 0 &&
        pitch.floor.tileAt(tiles[tile].x_m + team.side * pitch_m, tiles[tile].y_m) < 0
      );
      return { ...team, line: new Set(line), goals: 0, y_m: (min.y_m + max.y_m) / 2 };
    });
    this.#ball = this.#serve(pitch.random.index(2));
  }

  get scores(): Game["scores"] {
    return this.#teams.map(({ name, goals, colour }) => ({ name, score: goals, colour: colourBytes(colour) }));
  }

  get decided(): boolean {
    return this.#teams.some(({ goals }) => goals >= WINNING_GOALS);
  }

  prepare({ dt_s, load_kg }: Felt): void {
    const { x_m, y_m } = this.pitch.floor;
    for (const team of this.#teams) {
      let kg = 0;
      let moment = 0;
      for (let tile = 0; tile < load_kg.length; tile++) {
        if (load_kg[tile] === 0 || team.side * (x_m[tile] - this.#middle_m) < 0) continue;
        kg += load_kg[tile];
        moment += load_kg[tile] * y_m[tile];
      }
      if (kg > 0) team.y_m += (moment / kg - team.y_m) * Math.min(1, dt_s / PADDLE_TAU_S);
    }
  }

  step(felt: Felt): void {
    this.prepare(felt);
    this.#waiting_s -= felt.dt_s;
    if (this.#waiting_s > 0) return;
    const ball = this.#ball;
    const { happen } = this.pitch;
    const outside = ball.roll(felt.dt_s);
    const { x_m, y_m } = ball;
    const defending = Number(Math.cos(ball.heading_rad) > 0);
    const team = this.#teams[defending];
    if (team.line.has(ball.tile)) {
      const offset = (this.pitch.floor.y_m[ball.tile] - team.y_m) / this.#half_m;
      if (Math.abs(offset) > 1) {
        this.#teams[1 - defending].goals++;
        happen({ kind: "score", x_m, y_m, variant: 1 - defending });
        this.#ball = this.#serve(defending);
        this.#waiting_s = SERVE_AFTER_S;
      } else {
        ball.heading_rad = this.#toward(1 - defending, SLANT_RAD.most * offset);
        ball.speed_m_s = Math.min(SPEED_UP.most * this.#serve_m_s, SPEED_UP.each * ball.speed_m_s);
        happen({ kind: "kick", x_m, y_m, variant: defending });
      }
    } else if (outside) {
      const slant_rad = clamp(Math.abs(Math.atan(Math.tan(ball.heading_rad))), 0.2, SLANT_RAD.most);
      ball.heading_rad = this.#toward(defending, slant_rad * Math.sign(this.pitch.floor.y_m[ball.tile] - outside.y_m));
      happen({ kind: "bounce", x_m, y_m });
    }
  }

  paint(brush: Brush): void {
    const { x_m, y_m, layout: { pitch_m } } = this.pitch.floor;
    x_m.forEach((x, tile) => Math.abs(x - this.#middle_m) < pitch_m / 2 && brush(tile, [1, 1, 1], 0.1));
    for (const team of this.#teams) {
      for (const tile of team.line) brush(tile, team.colour, Math.abs(y_m[tile] - team.y_m) <= this.#half_m ? 1 : 0.12);
    }
    this.#ball.paint(brush);
  }

  #toward(team: number, slant_rad: number): number {
    return team === 1 ? slant_rad : Math.PI - slant_rad;
  }

  #serve(team: number): Ball {
    const { floor, random } = this.pitch;
    const heading_rad = this.#toward(team, random.uniform(-SLANT_RAD.serve, SLANT_RAD.serve));
    return new Ball(floor, centreSpot(floor), heading_rad, this.#serve_m_s);
  }
}

export const PONG: Rules = {
  about: "Left half against right. Each paddle follows its team's centre of gravity. First to 3.",
  suits: (heads, capacity) => capacity >= 6 && heads >= 4 && heads <= 0.75 * capacity,
  longest_s: 45,
  begin: (pitch) => new Pong(pitch),
};
