import { join } from "node:path";
import { ScopedClock } from "../../../core/clock.ts";
import { causeOf } from "../../../core/errors.ts";
import { FolderStore } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { SiteAgent } from "../../site/site.ts";

const PERIOD_MS = 20_000;

/** Deletes what has expired of the data that agents left on this host, while it stands by and they run on the other. */
export class Expiry {
  #sweeping: Promise<void> = Promise.resolve();

  constructor(
    agents: readonly SiteAgent[],
    private readonly state: string,
    isStandingBy: (agent: string) => boolean,
    private readonly context: AgentContext,
  ) {
    const sweep = async (): Promise<void> => {
      for (const agent of agents) {
        if (!isStandingBy(agent.id)) continue;
        await this.#expire(agent).catch((error) =>
          context.log.warn(`cannot delete what has expired of ${agent.id}: ${causeOf(error)}`)
        );
      }
    };
    context.clock.every(PERIOD_MS, () => this.#sweeping = context.clock.waitFor(this.#sweeping.then(sweep)));
  }

  /** Resolves once no agent's files are being worked on. */
  idle(): Promise<void> {
    return this.#sweeping;
  }

  async #expire({ id, kind, config }: SiteAgent): Promise<void> {
    if (kind.expire === undefined) return;
    const { site, clock, time, log, fail } = this.context;
    await using cleanups = new AsyncDisposableStack();
    const ended = new AbortController();
    cleanups.defer(() => ended.abort());
    await kind.expire(config, {
      site,
      time,
      clock: new ScopedClock(clock, ended.signal, fail),
      store: new FolderStore(join(this.state, id), log.warn),
      // The supervisor has alerts of its own for this host's clock and its disk.
      alerts: { raise() {}, clear() {} },
      defer: (cleanup) => cleanups.defer(cleanup),
    });
  }
}
