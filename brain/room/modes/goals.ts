import { clamp } from "../../../core/arithmetic.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";

/** Each from 0 to 1, except the head count. */
export interface GoalLevels {
  survival: number;
  recognition: number;
  interaction: number;
  happiness: number;
  visitors: number;
}

export interface GoalState extends GoalLevels {
  /** Leaky counts of arrivals and of weighted interactions. */
  arrivals: number;
  successes: number;
  /** The visitors whose arrival has been counted. */
  known: number[];
}

/** The paper gives the goals' meaning and not their constants. A guided group of 25 nearly satisfies these. */
const TAU_S = { goal: 5, arrivals: 300, successes: 60 };
/** Arrivals within `TAU_S.arrivals` that satisfy, as a share of the capacity; and the mean speed that does. */
const ENOUGH = { arrivals: 0.6, speed_m_s: 0.4 };
/** The recent successes for each visitor that bring interaction to 63 %. */
const SUCCESSES_EACH = 1.2;
/** Survival halves at this multiple of the capacity, over about this width. */
const CRUSH = { at: 1.15, width: 0.05 };
/** A track this old is a visitor and not a flicker; and one this old is fully recognised. */
const AGE_S = { arrived: 3, recognised: 20 };

/** The homeostatic goals and H = f(g_s, g_r, g_i) (Eng and others 2003, section 4.4), with f their mean. */
export class Goals {
  readonly #capacity: number;
  #state: GoalState = {
    survival: 0,
    recognition: 0,
    interaction: 0,
    happiness: 0,
    visitors: 0,
    arrivals: 0,
    successes: 0,
    known: [],
  };

  /** `capacity` is the head count above which the room is a crush. */
  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get levels(): Readonly<GoalLevels> {
    return this.#state;
  }

  /** Counts a successful interaction. More involved ones weigh more. */
  succeeded(weight: number): void {
    this.#state.successes += weight;
  }

  /** `explained` is the share of the floor's load that lies under a track. */
  step(dt_s: number, tracks: readonly Visitor[], explained: number): void {
    const state = this.#state;
    const sum = (term: (track: Visitor) => number): number => tracks.reduce((total, track) => total + term(track), 0);
    const visitors = sum((track) => track.people);
    state.visitors = visitors;
    const perVisitor = (term: (track: Visitor) => number): number => sum(term) / Math.max(1, visitors);

    const known = new Set(state.known);
    const arrived = tracks.filter(({ age_s }) => age_s >= AGE_S.arrived);
    state.known = arrived.map(({ id }) => id);
    state.arrivals *= Math.exp(-dt_s / TAU_S.arrivals);
    for (const { id, people } of arrived) if (!known.has(id)) state.arrivals += people;
    state.successes *= Math.exp(-dt_s / TAU_S.successes);

    const flow = clamp(state.arrivals / (ENOUGH.arrivals * this.#capacity));
    const movement = clamp(perVisitor((track) => track.people * track.speed_m_s) / ENOUGH.speed_m_s);
    const room = 1 / (1 + Math.exp((visitors / this.#capacity - CRUSH.at) / CRUSH.width));
    const approach = 1 - Math.exp(-dt_s / TAU_S.goal);
    state.survival += approach * (room * (flow + movement) / 2 - state.survival);
    // A group that cannot be told apart counts as one recognised visitor among several.
    const recognised = explained * perVisitor((track) => clamp(track.age_s / AGE_S.recognised));
    state.recognition += approach * (recognised - state.recognition);
    const engaged = 1 - Math.exp(-state.successes / SUCCESSES_EACH / Math.max(visitors, this.#capacity / 4));
    state.interaction += approach * (engaged - state.interaction);
    state.happiness = (state.survival + state.recognition + state.interaction) / 3;
  }

  save(): GoalState {
    return structuredClone(this.#state);
  }

  restore(state: GoalState): void {
    this.#state = structuredClone(state);
  }
}
