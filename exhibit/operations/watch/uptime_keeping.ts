import type { z } from "zod";
import type { Format } from "../../../core/store.ts";
import { saver } from "../../../mqtt/saver.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import { UPTIME } from "../../../mqtt/topics/watch.ts";
import { timeZoneOf } from "../../site/references.ts";
import type { HostContext } from "../../site/site.ts";
import { type Condition, UptimeRecord, uptimeState } from "./uptime.ts";

/** A power cut loses no more of the record than this, and that counts as down. */
const SAVE_PERIOD_MS = 60_000;

export const FORMAT: Format<z.infer<typeof uptimeState>> = { name: "uptime", version: 1, schema: uptimeState };

/** Stores and publishes the record. Returns a function that adds to it, and says for how long nobody watched before. */
export async function keepUptime(context: HostContext): Promise<(watched_ms: number, condition: Condition) => number> {
  const { site, bus, clock, time, store } = context;
  const saved = await clock.waitFor(store.load(FORMAT)) ?? { until_ms: time.now_ms(), plan: [], days: [] };
  const keepers = context.peers(OPENING.owner);
  let plan = keepers.length > 0 ? saved.plan : [];
  const record = new UptimeRecord(timeZoneOf(site), { ...saved, plan });
  bus.subscribe(OPENING, ({ phase, ahead }, { agent }) => {
    if (!keepers.includes(agent)) return;
    plan = [{ at_ms: 0, phase }, ...ahead].map(({ at_ms, phase }) => ({ at_ms, open: phase === "open" }));
  });

  const save = saver(context, FORMAT);
  const publish = (): void => {
    // Days that a wrong clock has entered would otherwise stand where the page shows today.
    const today = Temporal.Instant.fromEpochMilliseconds(Math.floor(time.now_ms()))
      .toZonedDateTimeISO(timeZoneOf(site)).toPlainDate().toString();
    const { days } = record.save();
    const past = days.filter(({ day }) => day <= today);
    bus.publish(UPTIME, { days: past.length > 0 ? past : days });
  };
  context.defer(() => save(record.save()));
  let saved_ms = -Infinity;
  let isTakingOver = context.isTakingOver ?? false;
  return (watched_ms, condition) => {
    // The other host's watch was running a moment ago, so a long gap is only the difference between their clocks.
    if (isTakingOver) record.skipLongGap(time.now_ms() - watched_ms);
    isTakingOver = false;
    const gap_ms = record.advance(time.now_ms(), watched_ms, condition, plan);
    if (clock.now_ms() - saved_ms >= SAVE_PERIOD_MS) {
      saved_ms = clock.now_ms();
      publish();
      save(record.save());
    }
    return gap_ms;
  };
}
