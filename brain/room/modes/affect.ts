import { clamp } from "../../../core/arithmetic.ts";
import type { Affect } from "../../../mqtt/topics/mind.ts";
import type { Mode } from "../../../mqtt/topics/room.ts";
import type { GoalLevels } from "./goals.ts";

const AROUSAL: Readonly<Record<Mode, number>> = { sleep: 0, wake: 0.6, explore: 0.6, group: 0.7, play: 1, leave: 0.25 };
/** Moods take tens of seconds, and emotions seconds. `peak` is how long a goal's best level is missed for. */
const TAU_S = { arousal: 12, valence: 30, emotion: 2, peak: 30, expectation: 5 };
/** The levels between which a goal comes to be achieved, and the joy that one such goal brings alone. */
const ACHIEVED = { ignored: 0.6, full: 0.95 };
const JOY_OF_ONE = 0.65;
/** A fall from the peak, or a rise over the expectation: up to `ignored` it is ripple, and at `full` it is all. */
const FALL = { ignored: 0.08, full: 0.4 };
const RISE = { ignored: 0.05, full: 0.17 };

const GOALS = ["survival", "recognition", "interaction"] as const;
type Goal = typeof GOALS[number];

export interface FeelingsState extends Affect {
  peaks: Record<Goal, number>;
  expected_recognition: number;
}

/** Mood and emotions from the goal functions (Eng and others 2003, section 4.4.2 and figure 13). */
export class Feelings {
  #state: FeelingsState = {
    arousal: 0,
    valence: 0.5,
    joy: 0,
    sadness: 0,
    anger: 0,
    surprise: 0,
    peaks: { survival: 0, recognition: 0, interaction: 0 },
    expected_recognition: 0,
  };

  get affect(): Affect {
    const { arousal, valence, joy, sadness, anger, surprise } = this.#state;
    return { arousal, valence, joy, sadness, anger, surprise };
  }

  step(dt_s: number, mode: Mode, goals: GoalLevels): void {
    const state = this.#state;
    const toward = (from: number, to: number, tau_s: number): number => to + (from - to) * Math.exp(-dt_s / tau_s);
    const felt = (change: number, { ignored, full }: typeof FALL): number =>
      clamp((change - ignored) / (full - ignored));
    const fall = (goal: Goal): number => felt(state.peaks[goal] - goals[goal], FALL);
    for (const goal of GOALS) {
      state.peaks[goal] = Math.max(goals[goal], toward(state.peaks[goal], goals[goal], TAU_S.peak));
    }
    state.expected_recognition = toward(state.expected_recognition, goals.recognition, TAU_S.expectation);

    const sadness = Math.max(fall("recognition"), fall("interaction"));
    const anger = fall("survival");
    const [surviving, interacting] = [goals.survival, goals.interaction].map((level) => felt(level, ACHIEVED));
    const achieved = 1 - (1 - JOY_OF_ONE * surviving) * (1 - JOY_OF_ONE * interacting);
    state.arousal = toward(state.arousal, AROUSAL[mode], TAU_S.arousal);
    state.valence = toward(state.valence, goals.happiness, TAU_S.valence);
    // Interaction is remembered for minutes, and without this the room would rejoice while it emptied.
    state.joy = toward(state.joy, achieved * (1 - Math.max(sadness, anger)), TAU_S.emotion);
    state.sadness = toward(state.sadness, sadness, TAU_S.emotion);
    state.anger = toward(state.anger, anger, TAU_S.emotion);
    state.surprise = toward(state.surprise, felt(goals.recognition - state.expected_recognition, RISE), TAU_S.emotion);
  }

  save(): FeelingsState {
    return structuredClone(this.#state);
  }

  restore(state: FeelingsState): void {
    this.#state = structuredClone(state);
  }
}
