import { colourBytes, visitorColour } from "../../../core/colour.ts";
import { apart, nearestTo } from "../../../core/floor_layout.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Brush } from "../easel.ts";
import { follow, type Followed } from "../following.ts";
import { Ball, centreSpot } from "./ball.ts";
import { type Felt, type Game, type Pitch, playerName, type Rules, STOOD_ON_KG } from "./game.ts";

/** In pitches a second. */
const SPEED = { first: 1.8, most: 7 };
const SPEEDING_UP = 1.08;
const WINNING_KICKS = 5;
/** One kick must not count again while the ball is leaving the kicker's feet. */
const CLEARING_PITCHES = 1.5;
const SPIN_RAD = 0.5;

interface Player extends Followed {
  /** The id of their track at their first kick, which gives them their name and colour. */
  readonly id: number;
  kicks: number;
}

/** Visitors try to step on a ball, which speeds up each time that it bounces off one. */
class Football implements Game {
  readonly #ball: Ball;
  readonly #players: Player[] = [];
  #clearing_m = 0;

  constructor(private readonly pitch: Pitch) {
    const { floor, random } = pitch;
    this.#ball = new Ball(floor, centreSpot(floor), random.uniform(0, 2 * Math.PI), SPEED.first * floor.layout.pitch_m);
  }

  get scores(): Game["scores"] {
    return this.#players.toSorted((a, b) => b.kicks - a.kicks)
      .map(({ id, kicks }) => ({ name: playerName(id), score: kicks, colour: colourBytes(visitorColour(id)) }));
  }

  get decided(): boolean {
    return this.#players.some(({ kicks }) => kicks >= WINNING_KICKS);
  }

  step({ dt_s, load_kg, visitors }: Felt): void {
    const ball = this.#ball;
    const { floor: { layout: { pitch_m, tiles } }, random, happen } = this.pitch;
    follow(this.#players, visitors, dt_s);
    const outside = ball.roll(dt_s);
    const { x_m, y_m } = ball;
    if (outside) {
      ball.rebound(outside);
      happen({ kind: "bounce", x_m, y_m });
    }
    this.#clearing_m -= dt_s * ball.speed_m_s;
    if (this.#clearing_m > 0 || load_kg[ball.tile] < STOOD_ON_KG) return;

    const kicker = nearestTo(tiles[ball.tile], visitors, 1.5 * pitch_m);
    const from = kicker ?? tiles[ball.tile];
    const away_rad = apart(ball, from) > 0 ? Math.atan2(y_m - from.y_m, x_m - from.x_m) : ball.heading_rad;
    ball.heading_rad = away_rad + random.uniform(-SPIN_RAD, SPIN_RAD);
    ball.speed_m_s = Math.min(SPEED.most * pitch_m, SPEEDING_UP * ball.speed_m_s);
    this.#clearing_m = CLEARING_PITCHES * pitch_m;
    if (kicker) this.#credit(kicker);
    happen({ kind: "kick", x_m, y_m, strength: 0.5 + 0.5 * ball.speed_m_s / (SPEED.most * pitch_m) });
  }

  paint(brush: Brush): void {
    this.#ball.paint(brush);
  }

  #credit(kicker: Visitor): void {
    const player = this.#players.find(({ visitor }) => visitor.id === kicker.id) ??
      this.#players.find(({ id }) => id === kicker.id);
    if (player) player.kicks++;
    else this.#players.push({ id: kicker.id, visitor: kicker, unseen_s: 0, kicks: 1 });
  }
}

export const FOOTBALL: Rules = {
  about: "Step on the ball. Each kick speeds it up, and the most kicks win.",
  suits: (heads, capacity) => heads >= 1 && heads <= Math.max(3, 0.75 * capacity),
  longest_s: 35,
  begin: (pitch) => new Football(pitch),
};
