import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { duration } from "../../../core/duration.ts";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { COMPLIANCE, HAPPENING } from "../../../mqtt/topics/mind.ts";
import { INTERACTION, MODE, TRACKS } from "../../../mqtt/topics/room.ts";
import { usualCapacity } from "../capacity.ts";
import { during } from "../during.ts";
import { easel } from "../easel.ts";
import { latestTracks } from "../latest.ts";
import { paintSubject } from "./looks.ts";
import { Probing } from "./probing.ts";

const PERIOD_S = 0.05;
const REPORT_PERIOD_MS = 200;
/** Probes at once, as a share of the floor's capacity. In Group they must not drown the cues. */
const PROBES = { explore: 0.2, group: 0.025 };
const WEIGHT = { complied: 0.5, rewarded: 2 };

export const identifyAgent: AgentKind<{ threshold: number; reward: number }> = {
  kind: "identify",
  isBrain: true,
  description: "In Explore and Group, tests who follows a flashing tile, and rewards those who do.",
  absence: "Nobody is singled out or rewarded.",
  needsSpace: true,
  hears: () => [TRACKS, MODE],
  config: () =>
    z.strictObject({
      threshold: z.int().min(1).max(100).default(3).describe("How many probes a visitor must follow to be rewarded."),
      reward: duration("20s").describe("How long a reward lasts."),
    }),

  start({ threshold, reward: reward_s }, context) {
    const { bus, clock, random } = context;
    const plan = spaceOf(context).cells;
    const probing = new Probing(plan, random, { threshold, reward_s });
    const seen = latestTracks(context);
    const show = easel(context);
    const isOn = during(["explore", "group"], context);
    const isGrouping = during(["group"], context);
    const capacity = usualCapacity(plan);

    clock.every(1000 * PERIOD_S, () => {
      const probes = Math.ceil(capacity * (isGrouping() ? PROBES.group : PROBES.explore));
      for (const { visitor, score, rewarded } of probing.step(PERIOD_S, isOn() ? seen().tracks : [], probes)) {
        const { id, x_m, y_m } = visitor;
        const kind = rewarded ? "rewarded" : "complied";
        bus.publish(INTERACTION, { kind, visitor: id, weight: WEIGHT[kind] });
        bus.publish(HAPPENING, { kind: rewarded ? "reward" : "step", x_m, y_m, variant: Math.round(score) });
      }
      show((brush) => probing.subjects.forEach((subject) => paintSubject(brush, plan, subject, reward_s)));
    });

    let told = 0;
    clock.every(REPORT_PERIOD_MS, () => {
      const visitors = probing.subjects.filter(({ tile }) => tile >= 0)
        .map(({ visitor, best, state }) => ({
          visitor: visitor.id,
          compliance: rounded(best / threshold, 2),
          state,
        }));
      if (told + visitors.length > 0) bus.publish(COMPLIANCE, { visitors });
      told = visitors.length;
    });
  },
};
