import { describeLeap, LEAP_MS } from "../../../core/clock_history.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import type { HostContext } from "../../site/site.ts";
import { isAway } from "./absences.ts";
import { type WatchConfig, watchConfig, withoutCalls } from "./config.ts";
import { openLogbook } from "./logbook.ts";
import { openRemote, readUrl } from "./remote.ts";
import { startReporting } from "./reporting.ts";
import { RollCall } from "./roll_call.ts";
import { Roster } from "./roster.ts";
import { keepUptime } from "./uptime_keeping.ts";

const PERIOD_MS = 1000;
/** If two rounds are further apart than this, the rest of the wait counts as not watched. */
const MAX_ROUND_MS = 5000;
/** A shorter gap is a restart, or the part of the record that was not yet saved. */
const NOTABLE_GAP_MS = 90_000;
/** The show goes on without these, though their absence has its effects. */
const BACKSTAGE = ["watch", "hours"];

export const watchAgent: AgentKind<WatchConfig, HostContext> = {
  kind: "watch",
  description: "Misses agents and hosts, sends alerts to a webhook, and keeps the uptime record and the log book.",
  absence: "Visitors notice nothing, but nobody is told of faults.",
  needsWholeSite: true,
  asks: () => [],
  needs: ({ webhook, ping }) => ({ network: (webhook ?? ping) !== undefined }),
  onTwin: withoutCalls,
  config: watchConfig,

  async start(config, given) {
    const { site, bus, clock } = given;
    const enter = await openLogbook(given);
    const { alerts, before, standing, step: report } = await startReporting(config, enter, given);
    const context = { ...given, alerts };
    const account = await keepUptime(context);
    if (config.ping) {
      const trouble = "Pings are not reaching the dead-man service";
      const url = await readUrl("ping", config.ping, context);
      const ping = openRemote({ id: "ping", url, trouble, before }, context);
      const repeat = (delay_ms: number): unknown =>
        clock.after(
          delay_ms,
          () => bus.online ? ping().then(() => repeat(1000 * config.ping_every), context.fail) : repeat(PERIOD_MS),
        );
      repeat(0);
    }
    const roster = new Roster(context);
    const rollCall = new RollCall(context, 1000 * config.missing_after, before);
    const noticed = site.agents.filter(({ kind }) => kind.absence && !BACKSTAGE.includes(kind.kind)).map(({ id }) =>
      id
    );

    let round_ms = clock.now_ms();
    clock.every(PERIOD_MS, () => {
      const watched_ms = Math.min(MAX_ROUND_MS, clock.now_ms() - round_ms);
      round_ms = clock.now_ms();
      const reports = roster.reports();
      const away = reports.filter((report) => report.expected && isAway(report)).map(({ id }) => id);
      rollCall.call(reports, standing.list());

      const isDown = !bus.online || away.some((id) => noticed.includes(id));
      const gap_ms = account(watched_ms, isDown ? "down" : standing.list().length > 0 ? "alerted" : "well");
      if (gap_ms >= NOTABLE_GAP_MS) {
        const text = gap_ms > LEAP_MS
          ? `The clock has leapt ${describeLeap(gap_ms)}, or nothing was watched for that long.`
          : `Nothing was watched for ${Math.round(gap_ms / 60_000)} min before this.`;
        enter([{ kind: "gap", source: context.id, text }]);
      }
      report(watched_ms / 1000, (agent) => !bus.online || away.includes(agent));
    });
  },
};
