import { clamp } from "../../../core/arithmetic.ts";
import type { Random } from "../../../core/random.ts";
import { CROWDEDNESS_LEVELS, CUES, type Grouping } from "../../../mqtt/topics/mind.ts";
import { Dac } from "../../dac/dac.ts";
import { type DacDesign, EXPLORE } from "../../dac/design.ts";

const each = (strength: number): number[][] => CUES.map((_, i) => CUES.map((_, l) => i === l ? strength : 0));

/**
 * If a cue works, show it again; if it does not, show anything else (Eng and others 2003, section 4.3.2). The paper
 * gives no constants. These came from a search on a crowd of coin tosses, for finding the best cue and then using it.
 */
const DESIGN: DacDesign = {
  sensors: CROWDEDNESS_LEVELS,
  appetitive: { reflexes: each(1), threshold: 0.015, inhibition: 0.13, learning_rate: 0.014 },
  aversive: { reflexes: each(-1), threshold: 0.18, inhibition: 0, learning_rate: 0.011 },
  inhibitory: { persistence: 0, gain: CUES.length, threshold: 0.5 },
  transduction: 6,
  prediction: 10,
  action_threshold: 0.5,
  // Without it, equation 8 ends by giving the same weight to every cue that has ever worked.
  forgetting: 0.042,
};
/** A cue must beat the usual by the margin. The US grows with the error, up to `most`. */
const US = { margin: 0.02, gain: 5, most: 2 };
/** The usual share is the mean over about so many cues that were picked at random. */
const USUAL_TRIALS = 50;

export interface LearnerState {
  readonly weights: readonly number[];
  /** For each crowdedness, the share of visitors who usually follow, and the trials that it rests on. */
  readonly usual: readonly { readonly share: number; readonly trials: number }[];
}

export interface Choice {
  readonly cue: number;
  readonly chosen_by: NonNullable<Grouping["chosen_by"]>;
}

/** Chooses cues by DAC, with crowdedness as the CS and the ranger's error as the US. */
export class CueLearner {
  readonly #dac = new Dac(DESIGN);
  #usual = Array.from({ length: CROWDEDNESS_LEVELS }, () => ({ share: 0, trials: 0 }));

  constructor(private readonly random: Random) {}

  /** For each crowdedness, one weight for each cue. */
  weights(population: "appetitive" | "aversive"): number[][] {
    const first = population === "appetitive" ? 0 : CUES.length;
    return this.#usual.map((_, level) =>
      CUES.map((_, i) => this.#dac.weights[(first + i) * CROWDEDNESS_LEVELS + level])
    );
  }

  /**
   * The error signal: how many more than usual have followed. Some follow any cue and some walk that way by chance, so
   * the share alone would reward them all.
   */
  error(level: number, share: number, { chosen_by }: Choice): number {
    const usual = this.#usual[level];
    const error = usual.trials === 0 ? 0 : share - usual.share;
    if (chosen_by === "exploration") usual.share += (share - usual.share) / Math.min(USUAL_TRIALS, ++usual.trials);
    return error;
  }

  /** Learns from the cue that was shown last, if one was, and chooses the next. */
  choose(level: number, last?: { readonly cue: number; readonly error: number }): Choice {
    const stimuli = new Array<number>(2 * CUES.length).fill(0);
    if (last && last.error !== 0) {
      const error = last.error - US.margin;
      stimuli[last.cue + (error > 0 ? 0 : CUES.length)] = clamp(US.gain * Math.abs(error), 0, US.most);
    }
    const cue = this.#dac.step(this.#usual.map((_, cell) => Math.abs(cell - level)), stimuli);
    if (cue !== EXPLORE) return { cue, chosen_by: stimuli[cue] > 0 ? "reflex" : "memory" };
    const others = [...CUES.keys()].filter((other) => other !== last?.cue);
    return { cue: others[this.random.index(others.length)], chosen_by: "exploration" };
  }

  save(): LearnerState {
    return { weights: this.#dac.save().weights, usual: structuredClone(this.#usual) };
  }

  restore({ weights, usual }: LearnerState): void {
    this.#dac.restore({ weights, inhibitory: 0 });
    this.#usual = usual.map((each) => ({ ...each }));
  }
}
