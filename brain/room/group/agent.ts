import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Format } from "../../../core/store.ts";
import { type AgentKind, floorOf } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { CROWDEDNESS_LEVELS, CUES, GROUPING, STEER_GROUP } from "../../../mqtt/topics/mind.ts";
import { INTERACTION } from "../../../mqtt/topics/room.ts";
import { headCount } from "../capacity.ts";
import { during } from "../during.ts";
import { easel } from "../easel.ts";
import { latestStandings, latestTracks } from "../latest.ts";
import { wayTo } from "../way.ts";
import { type GroupConfig, groupConfig, OFF_THE_FLOOR, usualCrowdedness, usualGoal } from "./config.ts";
import { type Choice, CueLearner, type LearnerState } from "./learner.ts";
import { Trial, TRIAL_S } from "./trial.ts";

const PERIOD_S = 0.05;
const HEAD_COUNT_TAU_S = 5;
const FOLLOWER_WEIGHT = 0.1;

export const LEARNT: Format<LearnerState> = {
  name: "cues",
  version: 1,
  schema: z.object({
    weights: z.array(z.number().min(0)).length(2 * CUES.length * CROWDEDNESS_LEVELS),
    usual: z.array(z.object({ share: z.number(), trials: z.int().min(0) })).length(CROWDEDNESS_LEVELS),
  }),
};
export const GOAL: Format<{ goal: Point | null }> = {
  name: "goal",
  version: 1,
  schema: z.object({ goal: z.object({ x_m: z.number(), y_m: z.number() }).nullable() }),
};

export const groupAgent: AgentKind<GroupConfig> = {
  kind: "group",
  isBrain: true,
  description: "In Group, leads visitors to a goal, and learns by DAC which cue they follow.",
  absence: "Group shows no cues.",
  needsFloor: true,
  config: groupConfig,

  async start(config, context) {
    const { bus, clock, random, store } = context;
    const plan = floorOf(context);
    const seen = latestTracks(context);
    const standing = latestStandings(context);
    const show = easel(context);
    const isOn = during(["group"], context);
    const saveLearnt = saver(context, LEARNT);
    const saveGoal = saver(context, GOAL);
    let learner = new CueLearner(random);
    const learnt = await clock.waitFor(store.load(LEARNT));
    if (learnt) learner.restore(learnt);

    const aim = (moved?: Point | null) => {
      // The floor may have changed since a goal was stored.
      const goal = moved && plan.nearest(moved.x_m, moved.y_m) >= 0 ? moved : config.goal ?? usualGoal(plan);
      return { goal, way: wayTo(plan, plan.nearest(goal.x_m, goal.y_m)) };
    };
    let target = aim((await clock.waitFor(store.load(GOAL)))?.goal);
    const bounds = config.crowdedness ?? usualCrowdedness(plan);
    let heads = 0;
    let crowdedness = 0;
    let trial: Trial | undefined;
    let choice: Choice | undefined;
    let error: number | undefined;

    const tell = (): void => {
      const [appetitive, aversive] = (["appetitive", "aversive"] as const)
        .map((population) => learner.weights(population).map((row) => row.map((weight) => rounded(weight, 4))));
      const shown = trial && { cue: CUES[trial.cue], chosen_by: choice!.chosen_by, error: error && rounded(error, 2) };
      bus.publish(GROUPING, { goal: target.goal, crowdedness, ...shown, appetitive, aversive });
    };
    tell();

    const conclude = (ended: Trial): Choice => {
      const share = ended.followed(seen().tracks);
      if (share > 0) {
        bus.publish(INTERACTION, { kind: "gathered", weight: Math.min(100, FOLLOWER_WEIGHT * share * ended.cued) });
      }
      error = learner.error(crowdedness, share, choice!);
      return choose({ cue: ended.cue, error });
    };
    /** DAC learns at every choice, also at one that follows no trial. */
    let hasLearnt = false;
    const choose = (last?: { cue: number; error: number }): Choice => {
      hasLearnt = true;
      return config.cues === "learnt"
        ? learner.choose(crowdedness, last)
        : { cue: random.index(CUES.length), chosen_by: "exploration" };
    };

    clock.every(1000 * PERIOD_S, () => {
      const { tracks } = seen();
      heads += (headCount(tracks) - heads) * PERIOD_S / HEAD_COUNT_TAU_S;
      const wasShowing = trial !== undefined;
      const was = crowdedness;
      if (trial && (trial.t_s += PERIOD_S) >= TRIAL_S) {
        choice = conclude(trial);
        trial = undefined;
      }
      if (trial === undefined) crowdedness = bounds.filter((bound) => Math.round(heads) >= bound).length;
      if (crowdedness !== was && trial === undefined) choice = undefined;
      if (!isOn() || config.cues === "none") {
        trial = choice = error = undefined;
      } else if (trial === undefined) {
        const probed = standing("probed");
        const next = new Trial(plan, target.way, (choice ??= choose()).cue, tracks.filter(({ id }) => !probed.has(id)));
        if (next.cued > 0) trial = next;
      }
      if (hasLearnt) saveLearnt(learner.save());
      if (hasLearnt || (trial ? trial.t_s === 0 : wasShowing || crowdedness !== was)) tell();
      hasLearnt = false;
      show((brush) => trial?.paint(brush));
    });
    context.defer(() => saveLearnt(learner.save()));

    bus.serve(STEER_GROUP, async ({ goal, forget }) => {
      if (goal && plan.nearest(goal.x_m, goal.y_m) < 0) throw new InputError(`the goal ${OFF_THE_FLOOR}`);
      if (forget) {
        await saveLearnt(learner.save());
        await clock.waitFor(store.backUp(LEARNT, clock.wall_ms()));
        learner = new CueLearner(random);
        trial = undefined;
        choice = undefined;
        await saveLearnt(learner.save());
      }
      if (goal !== undefined) {
        target = aim(goal);
        await saveGoal({ goal });
      }
      tell();
      return {};
    });
  },
};
