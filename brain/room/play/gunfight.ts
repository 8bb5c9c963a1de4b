import { colourBytes, visitorColour } from "../../../core/colour.ts";
import { apart, nearestTo } from "../../../core/floor_layout.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Brush } from "../easel.ts";
import { Ball } from "./ball.ts";
import { type Felt, type Game, type Pitch, playerName, type Rules } from "./game.ts";
import type { Jump } from "./jumps.ts";

const LIVES = 3;
const SHIELD_S = 2.5;
/** In pitches: a bullet's speed each second, how near it must pass, and the least that a shooting jump covers. */
const PITCHES = { speed: 6, hit: 0.7, shot: 0.6 };
/** A player with no track for this long has left. */
const GONE_S = 3;
/** A jump can cost a player their track, so a new one this near is taken for them. */
const SAME_PLAYER_M = 1.3;
const HURT_S = 0.6;

interface Player {
  readonly id: number;
  track: number;
  x_m: number;
  y_m: number;
  lives: number;
  shield_s: number;
  hurt_s: number;
  unseen_s: number;
}

/** A jump to the next tile shoots that way, and a jump on the spot raises a shield. The last one left wins. */
class Gunfight implements Game {
  #players: Player[] = [];
  #bullets: { ball: Ball; shooter: Player }[] = [];

  constructor(private readonly pitch: Pitch) {}

  get scores(): Game["scores"] {
    return this.#players.toSorted((a, b) => b.lives - a.lives)
      .map(({ id, lives }) => ({ name: playerName(id), score: lives, colour: colourBytes(visitorColour(id)) }));
  }

  get decided(): boolean {
    return this.#alive.length < 2;
  }

  get #alive(): Player[] {
    return this.#players.filter(({ lives }) => lives > 0);
  }

  prepare({ visitors }: Felt): void {
    this.#players = visitors.map(({ id, x_m, y_m }) => (
      { id, track: id, x_m, y_m, lives: LIVES, shield_s: 0, hurt_s: 0, unseen_s: 0 }
    ));
  }

  step({ dt_s, visitors, jumps }: Felt): void {
    for (const jump of jumps) this.#land(jump);
    this.#follow(dt_s, visitors);
    const reach_m = PITCHES.hit * this.pitch.floor.layout.pitch_m;
    this.#bullets = this.#bullets.filter(({ ball, shooter }) => {
      if (ball.roll(dt_s)) return false;
      const struck = nearestTo(ball, this.#alive.filter((player) => player !== shooter), reach_m);
      if (struck === undefined) return true;
      if (struck.shield_s > 0) this.#tell("bounce", struck);
      else {
        struck.hurt_s = HURT_S;
        this.#tell(--struck.lives > 0 ? "hit" : "out", struck);
      }
      return false;
    });
  }

  paint(brush: Brush): void {
    const { floor } = this.pitch;
    for (const { id, x_m, y_m, lives, shield_s, hurt_s } of this.#players) {
      const tile = floor.nearest(x_m, y_m);
      for (const beside of tile < 0 ? [] : floor.neighbours(tile)) {
        if (hurt_s > 0) brush(beside, [1, 0, 0], hurt_s / HURT_S);
        else if (lives > 0) {
          brush(beside, shield_s > 0 ? [0.5, 0.9, 1] : visitorColour(id), shield_s > 0 ? 0.8 : 0.08 * lives);
        }
      }
    }
    for (const { ball, shooter } of this.#bullets) ball.paint(brush, undefined, visitorColour(shooter.id));
  }

  #land({ from, to }: Jump): void {
    const { floor } = this.pitch;
    const player = nearestTo(from, this.#players.filter(({ unseen_s }) => unseen_s < GONE_S), SAME_PLAYER_M);
    if (player === undefined) return;
    Object.assign(player, { x_m: to.x_m, y_m: to.y_m });
    if (player.lives === 0 || player.shield_s > 0) return;
    if (apart(from, to) < PITCHES.shot * floor.layout.pitch_m) {
      player.shield_s = SHIELD_S;
      return this.#tell("shield", player);
    }
    const heading_rad = Math.atan2(to.y_m - from.y_m, to.x_m - from.x_m);
    this.#bullets.push({
      ball: new Ball(floor, to, heading_rad, PITCHES.speed * floor.layout.pitch_m),
      shooter: player,
    });
    this.#tell("shot", player);
  }

  #follow(dt_s: number, visitors: readonly Visitor[]): void {
    const byId = new Map(visitors.map((visitor) => [visitor.id, visitor]));
    const claimed = new Set(this.#players.map(({ track }) => track));
    for (const player of this.#players) {
      player.shield_s -= dt_s;
      player.hurt_s -= dt_s;
      if (player.unseen_s >= GONE_S) continue;
      const visitor = byId.get(player.track) ??
        nearestTo(player, visitors.filter(({ id }) => !claimed.has(id)), SAME_PLAYER_M) ??
        nearestTo(player, visitors.filter(({ people }) => people > 1), SAME_PLAYER_M);
      if (visitor) {
        if (visitor.people === 1) {
          player.track = visitor.id;
          claimed.add(visitor.id);
        }
        Object.assign(player, { x_m: visitor.x_m, y_m: visitor.y_m, unseen_s: 0 });
        continue;
      }
      player.unseen_s += dt_s;
      if (player.unseen_s >= GONE_S && player.lives > 0) {
        player.lives = 0;
        this.#tell("out", player);
      }
    }
  }

  #tell(kind: string, { x_m, y_m }: Player): void {
    this.pitch.happen({ kind, x_m, y_m });
  }
}

export const GUNFIGHT: Rules = {
  about:
    "Jump to the next tile to shoot, or on the spot for a shield. Three lives; leaving is losing; the last one wins.",
  suits: (heads, capacity) => capacity >= 6 && heads >= 2 && heads <= Math.max(2, capacity / 4),
  needs_floor: true,
  longest_s: 70,
  begin: (pitch) => new Gunfight(pitch),
};
