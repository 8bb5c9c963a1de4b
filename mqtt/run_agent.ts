import { type Clock, ScopedClock } from "../core/clock.ts";
import { blameUserCode, causeOf } from "../core/errors.ts";
import type { Log } from "../core/log.ts";
import type { Random } from "../core/random.ts";
import type { Store } from "../core/store.ts";
import { type AgentContext, CRASHED, type SiteFacts } from "./agent.ts";
import { Bus } from "./bus.ts";
import { alertOfDamage } from "./damage_alerts.ts";
import { Drops } from "./drops.ts";
import { keepTime, reportHealth } from "./housekeeping.ts";
import { deviceId, Presence, stateMessage } from "./presence.ts";
import { Session } from "./session.ts";
import { SiteTime } from "./site_time.ts";
import type { Figure } from "./topics/system.ts";
import type { Connect } from "./transport.ts";

export interface AgentOptions {
  readonly id: string;
  readonly kind: string;
  /** The user's file that the agent comes from, and whose mistakes its errors are. */
  readonly file?: string;
  readonly host: string;
  readonly site: SiteFacts;
  /** The agent whose clock is site time. */
  readonly timekeeper: string;
  readonly connect: Connect;
  readonly clock: Clock;
  readonly random: Random;
  readonly log: Log;
  readonly store: Store;
  /** How often the supervisor has had to start it again. */
  readonly restarts?: number;
  /** The term of leadership, for an agent that has a standby. */
  readonly epoch?: number;
  readonly isTakingOver?: boolean;
  /** The commands that it may send. Default: any. */
  readonly asks?: readonly { readonly channel: string }[];
}

/** One run of an agent. Disposing of it stops it. */
export interface RunningAgent extends AsyncDisposable {
  /** Resolves once the start function has returned or thrown; to whether the agent is running. */
  readonly started: Promise<boolean>;
  /** Resolves once everything is closed; to the error, if one ended it. */
  readonly ended: Promise<{ error: unknown } | undefined>;
  /** Whether some work that it has given a pulse is overdue. */
  isHung(): boolean;
  /** Publishes its presence and its states again, after another has spoken under its name. */
  reassert(): void;
}

/** Gives an agent its connection, presence and context, and starts it. It need not wait for the broker. */
export function runAgent(options: AgentOptions, start: (context: AgentContext) => void | Promise<void>): RunningAgent {
  const { id, site, random, log, store } = options;
  const stopping = new AbortController();
  const { signal } = stopping;
  let crash: { error: unknown } | undefined;
  const fail = (error: unknown): void => {
    crash ??= { error: blameUserCode(error, options.file) };
    stopping.abort(CRASHED);
  };

  const clock = new ScopedClock(options.clock, signal, fail);
  const { session, alerts, time, drops, bus } = openConnection(options, clock, fail);
  const reporters: (() => Figure[])[] = [];
  const cleanups: (() => void | Promise<void>)[] = [];
  const pulses: { due_ms: number }[] = [];
  const context: AgentContext = {
    id,
    site,
    bus,
    clock,
    time,
    random,
    log,
    store,
    alerts,
    signal,
    fail,
    isTakingOver: options.isTakingOver,
    report: (figures) => reporters.push(figures),
    defer: (cleanup) => cleanups.unshift(cleanup),
    pulse(within_ms) {
      const pulse = { due_ms: clock.now_ms() + within_ms };
      pulses.push(pulse);
      return () => {
        pulse.due_ms = clock.now_ms() + within_ms;
      };
    },
  };
  const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve));
  signal.addEventListener("abort", () => session.mute());

  const started = (async (): Promise<void> => {
    keepTime(context, options.timekeeper);
    alertOfDamage(context);
    await start(context);
    const figures = (): Figure[] => reporters.flatMap((read) => read()).filter(({ value }) => Number.isFinite(value));
    reportHealth(context, { ...options, presence: alerts, drops, figures });
    if (!signal.aborted) alerts.become("ready");
  })().catch(fail).then(() => !signal.aborted);

  const ended = Promise.all([started, aborted]).then(async () => {
    for (const cleanup of cleanups) await Promise.try(cleanup).catch(fail);
    if (crash) alerts.crashed(`The ${id} agent stopped: ${causeOf(crash.error)}`);
    else alerts.become("disconnected");
    await session.close();
    return crash;
  });

  return {
    started,
    ended,
    isHung: () => pulses.some(({ due_ms }) => clock.now_ms() > due_ms),
    reassert: () => session.reassert(),
    async [Symbol.asyncDispose]() {
      stopping.abort();
      await ended;
    },
  };
}

/** An agent's session with the broker, and what is built on that. */
function openConnection(options: AgentOptions, clock: Clock, onError: (error: unknown) => void) {
  const { id, kind, site, connect, log, epoch, asks } = options;
  const device = deviceId(site.name, id);
  const session = new Session({
    connect,
    // A broker lets one connection have an id, and a brain and its standby must not throw each other off.
    client: { id: epoch ? `${device}--${options.host}` : device, will: stateMessage(device, "lost") },
    log,
    onError,
  });
  const alerts = new Presence(session, log, { site: site.name, agent: id, kind });
  const time = new SiteTime(clock);
  const drops = new Drops(clock, log);
  const bus = new Bus({ site: site.name, agent: id, session, clock, time, drops, alerts, epoch, asks, onError });
  return { session, alerts, time, drops, bus };
}
