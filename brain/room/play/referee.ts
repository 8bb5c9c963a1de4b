import { clamp } from "../../../core/arithmetic.ts";
import { apart } from "../../../core/floor_layout.ts";
import type { Match } from "../../../mqtt/topics/mind.ts";
import { headCount, usualCapacity } from "../capacity.ts";
import type { Brush } from "../easel.ts";
import { centreSpot } from "./ball.ts";
import type { Felt, Game, Pitch, Rules } from "./game.ts";
import { BUILT_IN_GAMES } from "./games.ts";

const PHASE_S = { ready: 4, over: 4 };
const DRAW = [90, 90, 90];
const MAX_SCORES = 100;

interface Running {
  readonly name: string;
  readonly game: Game;
  phase: Match["phase"];
  t_s: number;
}

/** Chooses games by the head count, taking turns among those that suit it, and runs each from ready to over. */
export class Referee {
  /** By an operator, whatever the head count. */
  chosen: string | undefined;
  readonly #rules: ReadonlyMap<string, Rules>;
  #now: Running | undefined;
  /** Longest unplayed first. */
  #turns: string[];

  /** The `games` take turns. An operator may choose a `spare` one too. */
  constructor(
    private readonly pitch: Pitch,
    games: ReadonlyMap<string, Rules> = BUILT_IN_GAMES,
    spare: ReadonlyMap<string, Rules> = BUILT_IN_GAMES,
  ) {
    this.#rules = new Map([...spare, ...games]);
    this.#turns = [...games.keys()];
  }

  /** All that an operator may choose. */
  get games(): { name: string; about: string }[] {
    return Array.from(this.#rules, ([name, { about }]) => ({ name, about }));
  }

  get match(): Match | undefined {
    if (this.#now === undefined) return undefined;
    const { name, game: { scores }, phase } = this.#now;
    return { game: name, phase, scores: scores.slice(0, MAX_SCORES), winner: this.#winner()?.name };
  }

  stop(): void {
    this.#now = undefined;
  }

  step(felt: Felt): void {
    if (this.chosen !== undefined && this.#now?.name !== this.chosen) this.stop();
    this.#now ??= this.#next(headCount(felt.visitors));
    const now = this.#now;
    if (now === undefined) return;
    now.t_s += felt.dt_s;
    if (now.phase === "ready") {
      now.game.prepare?.(felt);
      // A game that is decided before it starts lacks players. An operator's choice waits for them.
      if (now.game.decided && this.chosen === undefined && now.t_s >= PHASE_S.ready) return this.stop();
      // Whoever was waited for gets the whole time to be ready.
      if (now.game.decided && this.chosen !== undefined) now.t_s = Math.min(now.t_s, PHASE_S.ready / 4);
      if (now.game.decided || now.t_s < PHASE_S.ready) return;
      Object.assign(now, { phase: "on", t_s: 0 });
      this.pitch.happen({ kind: "start" });
    } else if (now.phase === "on") {
      now.game.step(felt);
      if (!now.game.decided && now.t_s < this.#rules.get(now.name)!.longest_s) return;
      Object.assign(now, { phase: "over", t_s: 0 });
      if (this.#winner()) this.pitch.happen({ kind: "win" });
    } else if (now.t_s >= PHASE_S.over) this.stop();
  }

  paint(brush: Brush): void {
    if (this.#now === undefined) return;
    const { game, phase, t_s } = this.#now;
    if (phase !== "over") {
      const presence = phase === "ready" ? clamp(t_s / PHASE_S.ready, 0, 0.7) : 1;
      return game.paint((tile, colour, opacity = 1) => brush(tile, colour, presence * opacity));
    }
    // One slow wave in the winner's colour.
    const { floor } = this.pitch;
    const [red, green, blue] = (this.#winner()?.colour ?? DRAW).map((byte) => byte / 255);
    const centre = centreSpot(floor);
    const radius_m = apart(floor.bounds.min, floor.bounds.max) / 2 + floor.layout.pitch_m;
    floor.layout.tiles.forEach((place, tile) => {
      brush(
        tile,
        [red, green, blue],
        0.8 * Math.sin(Math.PI * clamp(2 * t_s / PHASE_S.over - apart(place, centre) / radius_m)),
      );
    });
  }

  #winner(): Match["scores"][number] | undefined {
    if (this.#now?.phase !== "over") return undefined;
    const [first, second] = this.#now.game.scores.toSorted((a, b) => b.score - a.score);
    return first && first.score > (second?.score ?? 0) ? first : undefined;
  }

  #next(heads: number): Running | undefined {
    const capacity = usualCapacity(this.pitch.floor);
    const name = this.chosen ?? this.#turns.find((each) => this.#rules.get(each)!.suits(heads, capacity));
    if (name === undefined) return undefined;
    this.#turns = this.#turns.toSorted((a, b) => Number(a === name) - Number(b === name));
    return { name, game: this.#rules.get(name)!.begin(this.pitch), phase: "ready", t_s: 0 };
  }
}
