import { rounded } from "../../../core/arithmetic.ts";
import type { FloorPlan, Point } from "../../../core/floor_plan.ts";
import { type AgentContext, spaceOf } from "../../../mqtt/agent.ts";
import { CUES, GROUPING } from "../../../mqtt/topics/mind.ts";
import { INTERACTION } from "../../../mqtt/topics/room.ts";
import { headCount } from "../capacity.ts";
import { wayTo } from "../way.ts";
import { type GroupConfig, usualCrowdedness, usualGoal } from "./config.ts";
import { type Choice, CueLearner, type LearnerState } from "./learner.ts";
import { Trial, TRIAL_S } from "./trial.ts";

export const PERIOD_S = 0.05;
const HEAD_COUNT_TAU_S = 5;
const FOLLOWER_WEIGHT = 0.1;

type Tracks = Parameters<Trial["followed"]>[0];

/** Shows one cue after another, and has the learner judge each by how many visitors followed it. */
export class Trials {
  learner: CueLearner;
  /** The trial that is being shown. */
  current: Trial | undefined;
  readonly #plan: FloorPlan;
  /** The head counts at which the next level of crowdedness starts. */
  readonly #bounds: readonly number[];
  #target: { goal: Point; way: ReturnType<typeof wayTo> };
  #heads = 0;
  #crowdedness = 0;
  #choice: Choice | undefined;
  #error: number | undefined;
  /** DAC learns at every choice, also at one that follows no trial. */
  #hasLearnt = false;

  constructor(
    private readonly config: GroupConfig,
    stored: { learner: CueLearner; goal?: Point | null },
    private readonly save: (state: LearnerState) => unknown,
    private readonly context: AgentContext,
  ) {
    this.learner = stored.learner;
    this.#plan = spaceOf(context).cells;
    this.#target = this.#targetFor(stored.goal);
    this.#bounds = config.crowdedness ?? usualCrowdedness(this.#plan);
  }

  /** With null, the goal goes back to where the site file has it. */
  moveGoal(goal: Point | null): void {
    this.#target = this.#targetFor(goal);
  }

  forget(): void {
    this.learner = new CueLearner(this.context.random);
    this.current = undefined;
    this.#choice = undefined;
  }

  /** Advances by one period. `mayBeCued` says which visitors a new trial may address. */
  step(tracks: Tracks, isOn: boolean, mayBeCued: (id: number) => boolean): void {
    this.#heads += (headCount(tracks) - this.#heads) * PERIOD_S / HEAD_COUNT_TAU_S;
    const wasShowing = this.current !== undefined;
    const crowdednessBefore = this.#crowdedness;
    if (this.current) {
      this.current.t_s += PERIOD_S;
      if (this.current.t_s >= TRIAL_S) this.#conclude(this.current, tracks);
    }
    if (this.current === undefined) {
      this.#crowdedness = this.#bounds.filter((bound) => Math.round(this.#heads) >= bound).length;
      if (this.#crowdedness !== crowdednessBefore) this.#choice = undefined;
    }
    if (!isOn || this.config.cues === "none") {
      this.current = undefined;
      this.#choice = undefined;
      this.#error = undefined;
    } else if (this.current === undefined) {
      this.#choice ??= this.#choose();
      const next = new Trial(this.#plan, this.#target.way, this.#choice.cue, tracks.filter(({ id }) => mayBeCued(id)));
      if (next.cued > 0) this.current = next;
    }
    const hasChanged = this.current ? this.current.t_s === 0 : wasShowing || this.#crowdedness !== crowdednessBefore;
    if (this.#hasLearnt) this.save(this.learner.save());
    if (this.#hasLearnt || hasChanged) this.publish();
    this.#hasLearnt = false;
  }

  publish(): void {
    const [appetitive, aversive] = (["appetitive", "aversive"] as const)
      .map((population) => this.learner.weights(population).map((row) => row.map((weight) => rounded(weight, 4))));
    const shown = this.current && {
      cue: CUES[this.current.cue],
      chosen_by: this.#choice!.chosen_by,
      error: this.#error && rounded(this.#error, 2),
    };
    const { goal } = this.#target;
    this.context.bus.publish(GROUPING, { goal, crowdedness: this.#crowdedness, ...shown, appetitive, aversive });
  }

  #targetFor(moved?: Point | null): { goal: Point; way: ReturnType<typeof wayTo> } {
    const plan = this.#plan;
    // The floor may have changed since a goal was stored.
    const goal = moved && plan.nearest(moved.x_m, moved.y_m) >= 0 ? moved : this.config.goal ?? usualGoal(plan);
    return { goal, way: wayTo(plan, plan.nearest(goal.x_m, goal.y_m)) };
  }

  #conclude(trial: Trial, tracks: Tracks): void {
    const share = trial.followed(tracks);
    if (share > 0) {
      const weight = Math.min(100, FOLLOWER_WEIGHT * share * trial.cued);
      this.context.bus.publish(INTERACTION, { kind: "gathered", weight });
    }
    this.#error = this.learner.error(this.#crowdedness, share, this.#choice!);
    this.#choice = this.#choose({ cue: trial.cue, error: this.#error });
    this.current = undefined;
  }

  #choose(last?: { cue: number; error: number }): Choice {
    this.#hasLearnt = true;
    if (this.config.cues === "learnt") return this.learner.choose(this.#crowdedness, last);
    return { cue: this.context.random.index(CUES.length), chosen_by: "exploration" };
  }
}
