import { rounded } from "../core/arithmetic.ts";
import type { AgentContext } from "./agent.ts";
import type { Drops } from "./drops.ts";
import type { Presence } from "./presence.ts";
import { type Figure, HEALTH, HEALTH_PERIOD_MS, TIME } from "./topics/system.ts";

/** The first few measurements come quickly, so that there is soon a good one to choose. */
const MEASURING = { eager: 4, eagerly_ms: 250, steadily_ms: 10_000, retry_ms: 1000 };

/** Serves site time if this agent is the timekeeper, and otherwise keeps measuring it. */
export function keepTime(
  { id, bus, clock, time }: Pick<AgentContext, "id" | "bus" | "clock" | "time">,
  timekeeper: string,
): void {
  if (id === timekeeper) return void bus.serve(TIME, () => ({ t_ms: time.now_ms() }));
  let count = 0;
  const measure = (): void => {
    const asked_ms = clock.now_ms();
    // A deadline would be in the very time that is not known yet.
    bus.request(TIME, timekeeper, {}, { deadline: false, timeout_ms: MEASURING.retry_ms }).then(({ t_ms }) => {
      time.measured(asked_ms, t_ms, clock.now_ms());
      clock.after(++count < MEASURING.eager ? MEASURING.eagerly_ms : MEASURING.steadily_ms, measure);
    }, () => clock.after(MEASURING.eagerly_ms, measure));
  };
  measure();
}

export interface HealthSources {
  readonly kind: string;
  readonly host: string;
  readonly timekeeper: string;
  readonly restarts?: number;
  readonly presence: Presence;
  readonly drops: Drops;
  figures(): Figure[];
}

export function reportHealth({ id, bus, clock, time }: AgentContext, sources: HealthSources): void {
  const { kind, host, restarts = 0, presence, drops: { counts } } = sources;
  const started_ms = clock.now_ms();
  const report = (): void => {
    const uptime_s = Math.round((clock.now_ms() - started_ms) / 1000);
    const offset = id === sources.timekeeper ? { offset_ms: 0, error_ms: 0 } : time.offset();
    const measured = offset && { offset_ms: rounded(offset.offset_ms, 1), error_ms: rounded(offset.error_ms, 1) };
    bus.publish(HEALTH, {
      kind,
      host,
      uptime_s,
      restarts,
      clock: measured,
      dropped: counts,
      figures: sources.figures(),
    });
    presence.set("uptime", uptime_s);
    presence.set("dropped", Object.values(counts).reduce((sum, count) => sum + count));
    if (measured) presence.set("clock-offset", measured.offset_ms);
  };
  report();
  clock.every(HEALTH_PERIOD_MS, report);
}
