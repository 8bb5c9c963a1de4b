import { clamp } from "../../../core/arithmetic.ts";
import { type Mode, MODES } from "../../../mqtt/topics/room.ts";
import type { GoalLevels } from "./goals.ts";

export interface SelectionOptions {
  /** Each mode's usual length in seconds. */
  readonly lengths: Readonly<Record<Mode, number>>;
  readonly winner_take_all: "hard" | "soft";
  readonly capacity: number;
}

/** One rate neuron per mode in each population. */
export interface SelectionState {
  input: number[];
  competition: number[];
  select: number[];
  timer: number[];
  /** What the goals add to each timer's threshold. It keeps its value once its mode has lost. */
  linger: number[];
  held: Mode | null;
}

/** A hard contest has one winner and switches at once. In a soft one, the next mode rises as the last one fades. */
const WEIGHTS = { hard: { recurrent: 1, inhibition: 1 }, soft: { recurrent: 0.2, inhibition: 0.2 } };
const TAU_S = 0.1;
const SUBSTEP_S = 0.02;
/** How gradually a timer hands over, as a share of its mode's length. */
const HANDOVER = 0.05;
/** A select neuron under this is silent, which resets its timer. */
const SILENT = 0.02;
/** A mode lasts between these multiples of its usual length, so no crowd and no lack of one can stop the cycle. */
const LENGTH = { least: 0.4, most: 2 };
/** H in an ordinary visit, at which a mode has its usual length. */
const USUAL_HAPPINESS = 0.85;

/** Mode selection by biased competition (Eng and others 2003, section 4.4.1 and figure 12). */
export class ModeSelection {
  readonly #options: SelectionOptions;
  #state: SelectionState;

  constructor(options: SelectionOptions, first: Mode = "sleep") {
    this.#options = options;
    const only = (): number[] => MODES.map((mode) => Number(mode === first));
    const none = (): number[] => MODES.map(() => 0);
    this.#state = { input: only(), competition: only(), select: only(), timer: none(), linger: none(), held: null };
  }

  get populations(): Readonly<SelectionState> {
    return this.#state;
  }

  get mode(): Mode {
    const { select } = this.#state;
    return MODES[select.indexOf(Math.max(...select))];
  }

  /** Drives one input neuron alone. When let go, that mode runs its length and the cycle goes on from it. */
  hold(mode: Mode | null): void {
    const { held, select } = this.#state;
    // Letting go before the held mode has won would leave two modes running their timers.
    if (mode === null && held !== null) MODES.forEach((each, i) => select[i] = Number(each === held));
    this.#state.held = mode;
  }

  step(dt_s: number, goals: GoalLevels): void {
    const substeps = Math.ceil(dt_s / SUBSTEP_S);
    for (let i = 0; i < substeps; i++) this.#substep(dt_s / substeps, goals);
  }

  save(): SelectionState {
    return structuredClone(this.#state);
  }

  restore(state: SelectionState): void {
    this.#state = structuredClone(state);
  }

  #substep(dt_s: number, goals: GoalLevels): void {
    const { input, competition, select, timer, linger, held } = this.#state;
    const { lengths, winner_take_all, capacity } = this.#options;
    const winner = this.mode;

    // M_timer: a delay line that starts when its mode wins, and runs until that mode is silent.
    MODES.forEach((mode, i) => {
      const running = held === null && (mode === winner || (timer[i] > 0 && select[i] > SILENT));
      timer[i] = running ? timer[i] + dt_s / lengths[mode] : 0;
      if (mode === winner) linger[i] = clamp(stretch(mode, goals, capacity), LENGTH.least, LENGTH.most) - 1;
    });

    // M_input: a mode is driven from when the one before it is done until it is done itself.
    const done = timer.map((level, i) => level > 0 ? 1 / (1 + Math.exp((1 + linger[i] - level) / HANDOVER)) : 0);
    MODES.forEach((mode, i) => {
      const before = (i + MODES.length - 1) % MODES.length;
      const due = timer[before] > 0 ? done[before] : Number(timer[i] > 0);
      input[i] = held === null ? due * (1 - done[i]) : Number(mode === held);
    });

    // M_competition follows input and select, and inhibits every other mode's select neuron.
    const { recurrent, inhibition } = WEIGHTS[winner_take_all];
    const rivalry = competition.reduce((sum, level) => sum + level);
    const rate = dt_s / TAU_S;
    for (let i = 0; i < MODES.length; i++) {
      const drive = input[i] + recurrent * select[i] - inhibition * (rivalry - competition[i]);
      competition[i] += rate * ((input[i] + select[i]) / 2 - competition[i]);
      select[i] += rate * (clamp(drive) - select[i]);
    }
  }
}

/** How long the goals want a mode to last, as a multiple of its usual length. */
function stretch(mode: Mode, { visitors, recognition, happiness }: GoalLevels, capacity: number): number {
  switch (mode) {
    case "sleep":
      return 2 - 1.2 * clamp(2 * visitors / capacity);
    case "wake":
      return visitors > 0 ? 1.8 - recognition : 0.5;
    case "leave":
      return visitors > 0 ? 1.6 : 0;
    default:
      return 1 + 0.8 * (happiness - USUAL_HAPPINESS);
  }
}
