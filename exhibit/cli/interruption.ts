import type { Clock } from "../../core/clock.ts";
import type { RunningHost } from "../operations/host.ts";

const SIGNALS: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM"];

/** Turns Ctrl-C and SIGTERM into a signal, so that agents can save their state and say goodbye. */
export function interruption(): Disposable & { readonly signal: AbortSignal } {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  for (const name of SIGNALS) Deno.addSignalListener(name, interrupt);
  return {
    signal: controller.signal,
    [Symbol.dispose]() {
      controller.abort();
      for (const name of SIGNALS) Deno.removeSignalListener(name, interrupt);
    },
  };
}

/** Waits until the time is up or the user interrupts. Rejects if the host fails first. */
export function runUntil(host: RunningHost, clock: Clock, signal: AbortSignal, for_s = Infinity): Promise<void> {
  return Promise.race([clock.sleep(1000 * for_s, signal), host.failed.then((error) => Promise.reject(error))]);
}
