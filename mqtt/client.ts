import { type Clock, ScopedClock } from "../core/clock.ts";
import type { Log } from "../core/log.ts";
import { Bus } from "./bus.ts";
import { Drops } from "./drops.ts";
import { keepTime } from "./housekeeping.ts";
import { deviceId } from "./presence.ts";
import { Session } from "./session.ts";
import { SiteTime } from "./site_time.ts";
import type { Connect } from "./transport.ts";

export interface ClientOptions {
  readonly id: string;
  readonly site: { readonly name: string; readonly timekeeper: string };
  readonly connect: Connect;
  readonly clock: Clock;
  readonly log: Log;
}

/** A passing visitor to a site's bus, such as a command. Unlike an agent, it leaves no trace on the broker. */
export interface Client extends AsyncDisposable {
  readonly bus: Bus;
  readonly clock: Clock;
  readonly time: SiteTime;
  /** Rejects with what a listener or a timer throws. */
  readonly failed: Promise<never>;
}

export function openClient({ id, site, connect, clock: inner, log }: ClientOptions): Client {
  const closing = new AbortController();
  const { promise: failed, reject: onError } = Promise.withResolvers<never>();
  const clock = new ScopedClock(inner, closing.signal, onError);
  const session = new Session({ connect, client: { id: deviceId(site.name, id) }, log, onError });
  const time = new SiteTime(clock);
  const alerts = { raise: (_id: string, text: string) => log.warn(text), clear() {} };
  const bus = new Bus({
    site: site.name,
    agent: id,
    session,
    clock,
    time,
    drops: new Drops(clock, log),
    alerts,
    onError,
  });
  keepTime({ id, bus, clock, time }, site.timekeeper);
  return {
    bus,
    clock,
    time,
    failed,
    [Symbol.asyncDispose]() {
      closing.abort();
      return session.close();
    },
  };
}
