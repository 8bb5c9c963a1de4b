import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import { causeOf } from "../../../core/errors.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { latestTracks } from "../latest.ts";
import { type Sample, VisitorDatabase } from "./database.ts";

/** Writes are small and frequent, because the agents that share this process wait for each. */
const WRITE_PERIOD_MS = 2000;
const FORGET_AT_ONCE = 20;
/** Samples kept while the disk refuses them: five minutes at the usual rate. */
const BACKLOG_SAMPLES = 600;
const COUNT_PERIOD_MS = 10_000;

export const visitorsAgent: AgentKind<{ retention: number; rate_hz: number }> = {
  kind: "visitors",
  isBrain: true,
  description: "Keeps visitors' paths and weights in `visitors.sqlite`, for a limited time.",
  config: () =>
    z.strictObject({
      retention: duration("30d").describe("A visitor is deleted this long after they were last seen."),
      rate_hz: z.number().min(0.1).max(25).default(2).describe("Points stored per second of each path."),
    }),

  async start({ retention, rate_hz }, context) {
    const { clock, time, store, alerts } = context;
    const database = new VisitorDatabase(await clock.waitFor(store.databasePath("visitors")));
    context.defer(() => database[Symbol.dispose]());

    const seen = latestTracks(context);
    let backlog: Sample[] = [];
    clock.every(1000 / rate_hz, () => {
      backlog.push({ t_ms: time.now_ms(), tracks: seen().tracks });
      if (backlog.length > BACKLOG_SAMPLES) backlog.shift();
    });
    const write = (): void => {
      try {
        database.forget(time.now_ms() - 1000 * retention, FORGET_AT_ONCE);
        database.add(backlog);
        backlog = [];
        alerts.clear("cannot-store");
      } catch (error) {
        alerts.raise(
          "cannot-store",
          `Visitors are not being stored: ${causeOf(error)}. The show goes on. Check this PC's disk.`,
        );
      }
    };
    clock.every(WRITE_PERIOD_MS, write);
    context.defer(write);

    let stored = database.count();
    clock.every(COUNT_PERIOD_MS, () => stored = database.count());
    context.report(() => [{ name: "stored", label: "Visitors stored", value: stored }]);
  },
};
