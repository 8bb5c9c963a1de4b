import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Compliance } from "../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import { follow, type Followed } from "../following.ts";

export interface ProbingOptions {
  /** How many probes a visitor must follow. */
  readonly threshold: number;
  readonly reward_s: number;
}

export interface Subject extends Followed {
  state: Compliance["state"];
  /** The time spent in this state so far. */
  t_s: number;
  rest_s: number;
  /** Probes followed, less a little for each that was ignored. */
  score: number;
  /** The highest score since their last reward, which is what they are shown. */
  best: number;
  tile: number;
}

export interface Response {
  readonly visitor: Visitor;
  readonly score: number;
  readonly rewarded: boolean;
}

/** A younger track may be a stray footstep. */
const KNOWN_AFTER_S = 3;
/** Someone whose track has gone keeps their score for this long, in case they get another. */
const REMEMBERED_S = 5;
const PROBE_S = 3;
/** Nobody reacts faster, so an earlier step on the tile was on its way already. */
const REACTION_S = 0.6;
const REST_S = { least: 0.5, most: 3 };
const IGNORED_COST = 0.25;
/** In pitches: a probe is clear of the visitor's own feet, and a single step away. */
const BESIDE = { least: 0.9, most: 1.6 };
/** A probe stays this far from other visitors, so that none of them takes it for theirs. */
const OTHERS_M = 1;
/** Faster than this, a visitor is past the tile before they can have seen it. */
const HURRYING_M_S = 0.5;

/** Tests who follows a flashing tile, and rewards those who keep doing so (Eng and others 2003, section 4.3.1). */
export class Probing {
  /** Those who have a track now. */
  subjects: readonly Subject[] = [];
  #remembered: Subject[] = [];

  constructor(
    private readonly plan: FloorPlan,
    private readonly random: Random,
    private readonly options: ProbingOptions,
  ) {}

  /** Returns those who have just followed a probe. At most `probes` are shown at once. */
  step(dt_s: number, visitors: readonly Visitor[], probes: number): Response[] {
    this.#follow(dt_s, visitors);
    const responses: Response[] = [];
    for (const subject of this.subjects) {
      subject.t_s += dt_s;
      if (subject.state === "probed") this.#judge(subject, responses);
      else if (subject.state === "rewarded" && subject.t_s >= this.options.reward_s) {
        subject.best = 0;
        this.#rest(subject, 0);
      }
    }
    let free = probes - this.subjects.filter(({ state }) => state === "probed").length;
    // Those who have responded before are the interesting ones, and go first.
    const due = this.subjects.filter(({ state, t_s, rest_s, visitor }) =>
      state === "resting" && t_s >= rest_s && visitor.people === 1 && visitor.speed_m_s < HURRYING_M_S
    ).sort((a, b) => b.score - a.score || b.t_s - a.t_s);
    for (const subject of due) if (free > 0 && this.#probe(subject, visitors)) free--;
    return responses;
  }

  #follow(dt_s: number, visitors: readonly Visitor[]): void {
    follow(this.#remembered, visitors, dt_s);
    this.#remembered = this.#remembered.filter(({ unseen_s }) => unseen_s < REMEMBERED_S);
    const known = new Set(this.#remembered.map(({ visitor }) => visitor.id));
    for (const visitor of visitors) {
      if (known.has(visitor.id) || visitor.age_s < KNOWN_AFTER_S) continue;
      this.#remembered.push({ visitor, unseen_s: 0, state: "resting", t_s: 0, rest_s: 0, score: 0, best: 0, tile: -1 });
    }
    this.subjects = this.#remembered.filter(({ unseen_s }) => unseen_s === 0);
  }

  #judge(subject: Subject, responses: Response[]): void {
    const { visitor, t_s, tile } = subject;
    const isOnIt = this.plan.nearest(visitor.x_m, visitor.y_m) === tile;
    if (!isOnIt) return t_s < PROBE_S ? undefined : this.#rest(subject, Math.max(0, subject.score - IGNORED_COST));
    if (t_s < REACTION_S) return this.#rest(subject, subject.score);
    this.#rest(subject, Math.min(this.options.threshold, subject.score + 1));
    // An ignored probe or two along the way is forgiven.
    const rewarded = subject.score > this.options.threshold - 1 + IGNORED_COST;
    if (rewarded) Object.assign(subject, { state: "rewarded", score: this.options.threshold });
    subject.best = Math.max(subject.best, subject.score);
    responses.push({ visitor, score: subject.score, rewarded });
  }

  #rest(subject: Subject, score: number): void {
    Object.assign(subject, { state: "resting", t_s: 0, rest_s: this.random.uniform(REST_S.least, REST_S.most), score });
  }

  #probe(subject: Subject, visitors: readonly Visitor[]): boolean {
    const { pitch_m, tiles } = this.plan.layout;
    const { id, x_m, y_m } = subject.visitor;
    const taken: Point[] = [
      ...visitors.filter((other) => other.id !== id),
      ...this.subjects.filter(({ state }) => state === "probed").map(({ tile }) => tiles[tile]),
    ];
    const choices: number[] = [];
    this.plan.near(x_m, y_m, BESIDE.most * pitch_m, (tile, distance_m) => {
      if (distance_m >= BESIDE.least * pitch_m && taken.every((other) => apart(other, tiles[tile]) > OTHERS_M)) {
        choices.push(tile);
      }
    });
    if (choices.length === 0) return false;
    Object.assign(subject, { state: "probed", t_s: 0, tile: choices[this.random.index(choices.length)] });
    return true;
  }
}
