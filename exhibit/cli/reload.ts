import { statSync } from "node:fs";
import type { Clock } from "../../core/clock.ts";
import { explained } from "../../core/errors.ts";
import { stampOf } from "../../core/user_module.ts";
import type { RunningHost } from "../operations/host.ts";
import { checkSiteFiles } from "../site/check_files.ts";
import { programsOf } from "../site/files.ts";
import type { Site } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";
import { isOwn } from "../site/plugins/load.ts";

const LOOK_MS = 200;

interface Reloading {
  readonly host: RunningHost;
  readonly clock: Clock;
  readonly signal: AbortSignal;
  /** The wall time just before the site was first read. */
  readonly since_ms: number;
  /** Reads the site again, as it was read for the host. */
  load(): Promise<Site>;
  tell(news: string): void;
}

/** Restarts an agent when one of its programs is saved, until the signal. One that is wrong leaves the last running. */
export async function reloadOnSave(
  first: Site,
  { host, clock, signal, since_ms, load, tell }: Reloading,
): Promise<void> {
  let site = first;
  const look = (): Map<string, string> =>
    new Map(
      site.agents.map((agent) => [agent.id, programsOf(agent, site).map((file) => `${file} ${stampOf(file)}`).join()]),
    );
  let running = look();
  if (![...running.values()].some(Boolean)) return;
  // What was saved while the host started may have been read before that.
  const isLate = (file: string): boolean => {
    const saved_ms = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return saved_ms > since_ms && saved_ms <= clock.wall_ms() + 1;
  };
  for (const agent of site.agents) if (programsOf(agent, site).some(isLate)) running.delete(agent.id);
  let tried = running;
  for (let last = tried; await clock.sleep(LOOK_MS, signal), !signal.aborted;) {
    const before = last;
    const now = last = look();
    const differing = (from: Map<string, string>): string[] =>
      [...now.keys()].filter((id) => now.get(id) !== from.get(id));
    // An editor may take several writes to save, so the files must first hold still.
    if (differing(before).length > 0 || differing(tried).length === 0) continue;
    const ids = differing(running);
    tried = now;
    try {
      const fresh = (await load()).agents.filter(({ id }) => ids.includes(id));
      await checkSiteFiles(site, fresh);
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
