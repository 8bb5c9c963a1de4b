import { Backoff } from "../../core/backoff.ts";
import type { Clock } from "../../core/clock.ts";
import { explained } from "../../core/errors.ts";
import type { Log } from "../../core/log.ts";
import type { RunningAgent } from "../../mqtt/run_agent.ts";

/** An agent that ran this long was healthy, and is started again without the longer waits of a crash loop. */
const HEALTHY_MS = 60_000;

export interface Supervision extends AsyncDisposable {
  /** The first run, whose failure to start may be the operator's to hear of. */
  readonly first: RunningAgent;
}

/**
 * Keeps one agent running until disposed of. `onCrash` hears of each error, and says whether to start it again. Each run
 * is given a function that stops it in order and starts the next.
 */
export function supervise(
  run: (restarts: number, restart: () => void) => RunningAgent,
  { clock, log, onCrash }: { clock: Clock; log: Log; onCrash: (error: unknown) => boolean },
): Supervision {
  const stopping = new AbortController();
  let isRestarting = false;
  const restart = (): void => {
    isRestarting = true;
    current[Symbol.asyncDispose]();
  };
  const first = run(0, restart);
  let current = first;
  const done = (async () => {
    const backoff = new Backoff({ first_ms: 250, longest_ms: 30_000 });
    let restarts = 0;
    while (true) {
      const started_ms = clock.now_ms();
      const crash = await current.ended;
      const hasAsked = isRestarting;
      isRestarting = false;
      if (hasAsked && crash === undefined && !stopping.signal.aborted) {
        current = run(restarts, restart);
        continue;
      }
      if (crash === undefined || !onCrash(crash.error) || stopping.signal.aborted) return;
      if (clock.now_ms() - started_ms > HEALTHY_MS) backoff.reset();
      const wait_ms = backoff.next_ms();
      log.error(`${explained(crash.error)}\nstarting again in ${wait_ms / 1000} s`);
      await clock.sleep(wait_ms, stopping.signal);
      if (stopping.signal.aborted) return;
      restarts++;
      current = run(restarts, restart);
    }
  })();
  return {
    first,
    async [Symbol.asyncDispose]() {
      stopping.abort();
      await current[Symbol.asyncDispose]();
      await done;
    },
  };
}
