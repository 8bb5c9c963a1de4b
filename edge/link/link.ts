import { Backoff } from "../../core/backoff.ts";
import type { Clock } from "../../core/clock.ts";
import { causeOf } from "../../core/errors.ts";
import { type MaybeSimulated, refuseInSimulation } from "./simulation.ts";

/** One opening of a device. */
export interface Channel {
  /** Never waits. Bytes that the device has no room for are lost, as they would be on a bad wire. */
  write(bytes: Uint8Array): void;
  close(): void;
}

export interface ChannelEvents {
  data(bytes: Uint8Array): void;
  closed(reason: string): void;
}

/** Opens a device once. The signal gives up an attempt that is taking too long. */
export type Dial = (events: ChannelEvents, signal: AbortSignal) => Promise<Channel>;

export interface LinkEvents {
  /** The device may have lost everything, so the driver now sends its whole desired state. */
  up(): void;
  /** The link was lost, or an attempt to open it failed. Another attempt follows. */
  down(reason: string): void;
  data(bytes: Uint8Array): void;
  /** For a device that must not be hurried: how long to wait after `down`. Default: from 20 ms, doubling to 1 s. */
  pause_ms?(): number;
  /** The agent is stopping. What the driver writes now is the last that the device gets. */
  leaving?(): void;
  /**
   * Packets that make the device safe, whatever it has had before. They are sent when the agent stops, unless there is
   * `leaving`; and a supervisor keeps a copy, to send if the agent's process dies.
   */
  safeState?(): Uint8Array[];
}

export interface LinkScope {
  readonly clock: Clock;
  /** Closes the link for good. */
  readonly signal: AbortSignal;
  /** Takes whatever the driver's callbacks throw. */
  fail(error: unknown): void;
  /** No link opens in a simulated site, unless its scope is `harmless`. */
  readonly site?: MaybeSimulated;
}

/** The scope for a link that a simulation may open too, such as one to the twin or to a file. */
export function harmless({ clock, signal, fail }: LinkScope): LinkScope {
  return { clock, signal, fail };
}

const DIAL_TIMEOUT_MS = 3000;
/** A link that lasts this long was sound, though its device may never speak. */
const STEADY_MS = 10_000;

/** Bytes to and from a device, reopened for ever. */
export class Link {
  #channel: Channel | undefined;
  #drop: (reason: string) => void = () => {};

  constructor(dial: Dial, events: LinkEvents, scope: LinkScope) {
    refuseInSimulation(scope.site, "a real device");
    scope.signal.addEventListener("abort", () => {
      try {
        if (this.#channel && events.leaving) events.leaving();
        else if (this.#channel) events.safeState?.().forEach((bytes) => this.write(bytes));
      } catch (error) {
        scope.fail(error);
      }
      this.#drop("closed");
    });
    this.#keepOpen(dial, events, scope).catch(scope.fail);
  }

  /** Does nothing while the link is down: outputs are desired state, and old state is of no use later. */
  write(bytes: Uint8Array): void {
    this.#channel?.write(bytes);
  }

  /** For a driver whose device has gone quiet, which is all that a pulled network cable looks like. */
  reopen(reason: string): void {
    this.#drop(reason);
  }

  async #keepOpen(dial: Dial, events: LinkEvents, { clock, signal, fail }: LinkScope): Promise<void> {
    const backoff = new Backoff({ first_ms: 20, longest_ms: 1000 });
    while (!signal.aborted) {
      const attempt = new AbortController();
      const dropped = new Promise((resolve) => attempt.signal.addEventListener("abort", resolve));
      const drop = (reason: string): void => attempt.abort(reason);
      this.#drop = drop;
      const early: Uint8Array[] = [];
      const data = (bytes: Uint8Array): void => {
        if (attempt.signal.aborted) return;
        // A device that speaks first may be heard before the driver could answer it.
        if (this.#channel === undefined) return void early.push(bytes.slice());
        backoff.reset();
        try {
          events.data(bytes);
        } catch (error) {
          fail(error);
        }
      };
      const cancel = clock.after(DIAL_TIMEOUT_MS, () => drop("it does not answer"));
      const channel = await dial({ data, closed: drop }, attempt.signal).catch((error) => drop(causeOf(error)));
      cancel();
      try {
        if (channel && !attempt.signal.aborted) {
          this.#channel = channel;
          events.up();
          early.splice(0).forEach(data);
          const opened_ms = clock.now_ms();
          await dropped;
          if (clock.now_ms() - opened_ms > STEADY_MS) backoff.reset();
        }
      } finally {
        this.#channel = undefined;
        channel?.close();
      }
      if (signal.aborted) return;
      events.down(attempt.signal.reason);
      await clock.sleep(events.pause_ms?.() ?? backoff.next_ms(), signal);
    }
  }
}
