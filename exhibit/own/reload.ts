import type { Clock } from "../../core/clock.ts";
import { explained } from "../../core/errors.ts";
import { stampOf } from "../../core/user_module.ts";
import type { RunningHost } from "../host/host.ts";
import { examineSite } from "../site/examine.ts";
import { programsOf } from "../site/files.ts";
import type { Site } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import { isOwn } from "./load.ts";

const LOOK_MS = 200;

interface Reloading {
  readonly host: RunningHost;
  readonly clock: Clock;
  readonly signal: AbortSignal;
  /** Reads the site again, as it was read for the host. */
  load(): Promise<Site>;
  tell(news: string): void;
}

/** Restarts an agent when one of its programs is saved, until the signal. One that is wrong leaves the last running. */
export async function reloadOnSave(first: Site, { host, clock, signal, load, tell }: Reloading): Promise<void> {
  let site = first;
  const look = (): Map<string, string> =>
    new Map(
      site.agents.map((agent) => [agent.id, programsOf(agent, site).map((file) => `${file} ${stampOf(file)}`).join()]),
    );
  let [running, tried] = [look(), look()];
  if (![...running.values()].some(Boolean)) return;
  for (let last = tried; await clock.sleep(LOOK_MS, signal), !signal.aborted;) {
    const [before, now] = [last, last = look()];
    const differing = (from: Map<string, string>): string[] =>
      [...now.keys()].filter((id) => now.get(id) !== from.get(id));
    // An editor may take several writes to save, so the files must first hold still.
    if (differing(before).length > 0 || differing(tried).length === 0) continue;
    const ids = differing(running);
    tried = now;
    try {
      const fresh = (await load()).agents.filter(({ id }) => ids.includes(id));
      await examineSite(site, fresh);
      if (signal.aborted) return;
      site = { ...site, agents: site.agents.map((agent) => fresh.find(({ id }) => id === agent.id) ?? agent) };
      const twins = fresh.some((agent) => isOwn(agent) && agent.kind.twin)
        ? site.agents.filter(({ kind }) => kind.kind === twinAgent.kind).map(({ id }) => id)
        : [];
      await host.restart(site, [...twins, ...ids]);
      running = now;
      tell(`Reloaded ${ids.join(" and ")}.`);
    } catch (error) {
      tell(`${explained(error)}\nThe last version goes on running.`);
    }
  }
}
