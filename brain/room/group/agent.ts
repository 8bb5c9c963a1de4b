import { z } from "zod";
import { InputError } from "../../../core/errors.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Format } from "../../../core/store.ts";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { CROWDEDNESS_LEVELS, CUES, STEER_GROUP } from "../../../mqtt/topics/mind.ts";
import { MODE, TRACKS } from "../../../mqtt/topics/room.ts";
import { during } from "../during.ts";
import { easel } from "../easel.ts";
import { latestStandings, latestTracks } from "../latest.ts";
import { type GroupConfig, groupConfig, OFF_THE_FLOOR } from "./config.ts";
import { CueLearner, type LearnerState } from "./learner.ts";
import { PERIOD_S, Trials } from "./trials.ts";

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
  needsSpace: true,
  hears: () => [TRACKS, MODE],
  config: groupConfig,

  async start(config, context) {
    const { bus, clock, random, store } = context;
    const plan = spaceOf(context).cells;
    const seen = latestTracks(context);
    const standing = latestStandings(context);
    const show = easel(context);
    const isOn = during(["group"], context);
    const saveLearnt = saver(context, LEARNT);
    const saveGoal = saver(context, GOAL);
    const learner = new CueLearner(random);
    const learnt = await clock.waitFor(store.load(LEARNT));
    if (learnt) learner.restore(learnt);
    const moved = await clock.waitFor(store.load(GOAL));
    const trials = new Trials(config, { learner, goal: moved?.goal }, saveLearnt, context);
    trials.publish();

    clock.every(1000 * PERIOD_S, () => {
      const probed = standing("probed");
      trials.step(seen().tracks, isOn(), (id) => !probed.has(id));
      show((brush) => trials.current?.paint(brush));
    });
    context.defer(() => saveLearnt(trials.learner.save()));

    bus.serve(STEER_GROUP, async ({ goal, forget }) => {
      if (goal && plan.nearest(goal.x_m, goal.y_m) < 0) throw new InputError(`the goal ${OFF_THE_FLOOR}`);
      if (forget) {
        await saveLearnt(trials.learner.save());
        await clock.waitFor(store.backUp(LEARNT, clock.wall_ms()));
        trials.forget();
        await saveLearnt(trials.learner.save());
      }
      if (goal !== undefined) {
        trials.moveGoal(goal);
        await saveGoal({ goal });
      }
      trials.publish();
      return {};
    });
  },
};
