import { clamp } from "../../../core/arithmetic.ts";
import type { Random } from "../../../core/random.ts";
import { CROWDEDNESS_LEVELS, CUES, type Grouping } from "../../../mqtt/topics/mind.ts";
import { Dac } from "../../dac/dac.ts";
import { type DacDesign, EXPLORE } from "../../dac/design.ts";

const each = (strength: number): number[][] => CUES.map((_, i) => CUES.map((_, l) => i === l ? strength : 0));

export const TUNING = {
  tp: 0.3,
  tm: 0.3,
  ep: 0.05,
  em: 0.05,
  forget: 0.03,
  pred: 8,
  rate: 0.1,
  gain: 4,
  inh: 0,
  margin: 0,
};

/** If a cue works, show it again; if it does not, show anything else (Eng and others 2003, section 4.3.2). */
const design = (): DacDesign => ({
  sensors: CROWDEDNESS_LEVELS,
  appetitive: { reflexes: each(1), threshold: TUNING.tp, inhibition: TUNING.inh, learning_rate: TUNING.ep },
  aversive: { reflexes: each(-1), threshold: TUNING.tm, inhibition: 0, learning_rate: TUNING.em },
  inhibitory: { persistence: 0, gain: CUES.length, threshold: 0.5 },
  transduction: 6,
  prediction: TUNING.pred,
  action_threshold: 0.5,
  forgetting: TUNING.forget,
});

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
  readonly #dac = new Dac(design());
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
  error(level: number, share: number): number {
    const usual = this.#usual[level];
    const error = usual.trials === 0 ? 0 : share - usual.share;
    usual.share += (share - usual.share) * Math.max(TUNING.rate, 1 / ++usual.trials);
    return error;
  }

  /** Learns from the cue that was shown last, if one was, and chooses the next. */
  choose(level: number, last?: { readonly cue: number; readonly error: number }): Choice {
    const stimuli = new Array<number>(2 * CUES.length).fill(0);
    if (last && last.error !== 0) {
      const error = last.error - TUNING.margin;
      stimuli[last.cue + (error > 0 ? 0 : CUES.length)] = clamp(TUNING.gain * Math.abs(error), 0, 2);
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
