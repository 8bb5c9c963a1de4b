import { existsSync } from "node:fs";
import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import { causeOf, Failure } from "../../../core/errors.ts";
import { type Ageing, keepAges } from "../../../mqtt/ageing.ts";
import type { AgentKind, ExpiryContext } from "../../../mqtt/agent.ts";
import { NOTICE_MS } from "../../../mqtt/damage_alerts.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { latestTracks } from "../latest.ts";
import { type Sample, VisitorDatabase } from "./database.ts";

/** Writes are small and frequent, because the agents that share this process wait for each. */
const WRITE_PERIOD_MS = 2000;
const FORGET_AT_ONCE = 20;
/** On a host that stands by, where sweeps are far apart. */
const FORGET_IN_SWEEP = 200;
/** Samples kept while the disk refuses them: five minutes at the usual rate. */
const BACKLOG_SAMPLES = 600;
const COUNT_PERIOD_MS = 10_000;
/** Another program may keep expired visitors readable for this long before someone is told. */
const UNERASED_MS = 60_000;

export const visitorsAgent: AgentKind<{ retention: number; rate_hz: number }> = {
  kind: "visitors",
  isBrain: true,
  description: "Keeps visitors' paths and weights in `visitors.sqlite`, for a limited time.",
  hears: () => [TRACKS],
  config: () =>
    z.strictObject({
      retention: duration("30d").describe("A visitor is deleted this long after they were last seen."),
      rate_hz: z.number().min(0.1).max(25).default(2).describe("Points stored per second of each path."),
    }),

  async expire({ retention }, context) {
    const file = await context.store.databasePath("visitors");
    if (!existsSync(file)) return;
    using database = new VisitorDatabase(file);
    const ageing = await agesOf(database, context);
    database.forget(ageing.olderThan(1000 * retention), FORGET_IN_SWEEP);
    if (!database.erase()) throw new Failure("another program is reading visitors.sqlite");
  },

  async start({ retention, rate_hz }, context) {
    const { clock, time, store, alerts } = context;
    const database = new VisitorDatabase(await clock.waitFor(store.databasePath("visitors")));
    context.defer(() => database[Symbol.dispose]());
    if (database.wasEmptied) {
      const effect = "Visitors notice nothing. Check that PC's disk.";
      alerts.raise("damaged-visitors", `visitors.sqlite was empty, so the visitors that it held are lost. ${effect}`);
      clock.after(NOTICE_MS, () => alerts.clear("damaged-visitors"));
    }
    const ageing = await agesOf(database, context);

    const seen = latestTracks(context);
    let backlog: Sample[] = [];
    clock.every(1000 / rate_hz, () => {
      backlog.push({ t_ms: time.now_ms(), tracks: seen().tracks });
      if (backlog.length > BACKLOG_SAMPLES) backlog.shift();
    });
    let erased_ms = clock.now_ms();
    const erase = (): void => {
      if (database.erase()) erased_ms = clock.now_ms();
      if (clock.now_ms() - erased_ms < UNERASED_MS) return alerts.clear("cannot-erase");
      const cause =
        "Expired visitors can still be read in visitors.sqlite, because another program is in the middle of reading it.";
      alerts.raise("cannot-erase", `${cause} The show goes on. Close that program.`);
    };
    const write = (): void => {
      try {
        database.forget(ageing.olderThan(1000 * retention), FORGET_AT_ONCE);
        if (ageing.isRecorded()) {
          database.add(backlog);
          backlog = [];
        }
        erase();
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

function agesOf(database: VisitorDatabase, context: ExpiryContext): Promise<Ageing> {
  const now_ms = (): number => context.time.now_ms();
  return keepAges({ things: "visitors", now_ms, dates_ms: () => database.lastTimes_ms() }, context);
}
