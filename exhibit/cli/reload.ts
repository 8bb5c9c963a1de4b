import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Clock } from "../../core/clock.ts";
import { explained, UserCodeError } from "../../core/errors.ts";
import { filesOfProgram, type ProgramVersion, restoreVersion, stampOf, versionOf } from "../../core/user_module.ts";
import type { RunningHost } from "../operations/host.ts";
import { checkSiteFiles } from "../site/check_files.ts";
import { pluginsOf } from "../site/plugins/load.ts";
import type { Site, SiteAgent } from "../site/site.ts";
import { twinAgent } from "../twin/agent.ts";

const LOOK_MS = 200;
/** A version that has not failed may only not have run yet, so several are kept. */
const KEPT_VERSIONS = 10;
const GOES_ON = "The last version goes on running.";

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

/** By agent: a text that differs once one of its sources has been saved. */
type Stamps = ReadonlyMap<string, string>;

/** The absolute paths of the user's files that say what an agent does, without those that they import. */
function sourcesOf({ kind, config }: SiteAgent, { folder }: Site): string[] {
  return (kind.sources?.(config) ?? []).map((name) => resolve(folder, name));
}

function differing(now: Stamps, before: Stamps): string[] {
  return [...now.keys()].filter((id) => now.get(id) !== before.get(id));
}

/** Restarts an agent when one of its programs is saved, until the signal. One that is wrong leaves the last running. */
export async function reloadOnSave(site: Site, options: Reloading): Promise<void> {
  const { clock, signal } = options;
  if (!site.agents.some((agent) => sourcesOf(agent, site).length > 0)) return;
  const reloader = new Reloader(site, options);
  while (true) {
    await clock.sleep(LOOK_MS, signal);
    if (signal.aborted) return;
    await reloader.look();
  }
}

class Reloader {
  #site: Site;
  /** The stamps of what is running, of the last attempt to load, and of the last look. */
  #running: Stamps;
  #tried: Stamps;
  #seen: Stamps;
  /** By program: the versions that have been started and have not failed, newest last. */
  readonly #versions = new Map<string, ProgramVersion[]>();
  readonly #mistakes: UserCodeError[] = [];

  constructor(site: Site, private readonly options: Reloading) {
    const { host, clock, since_ms } = options;
    this.#site = site;
    // What was saved while the host started may have been read before that.
    const isLate = (file: string): boolean => {
      const saved_ms = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      return saved_ms > since_ms && saved_ms <= clock.wall_ms() + 1;
    };
    const stamps = this.#stamps();
    for (const agent of site.agents) {
      if (sourcesOf(agent, site).flatMap(filesOfProgram).some(isLate)) stamps.delete(agent.id);
    }
    this.#running = stamps;
    this.#tried = stamps;
    this.#seen = stamps;
    this.#keepVersions();
    host.onCrash((error) => {
      if (error instanceof UserCodeError) this.#mistakes.push(error);
    });
  }

  async look(): Promise<void> {
    const { tell } = this.options;
    try {
      await this.#goBackFromMistakes();
      const now = this.#stamps();
      const before = this.#seen;
      this.#seen = now;
      // An editor may take several writes to save, so the files must first hold still.
      if (differing(now, before).length > 0 || differing(now, this.#tried).length === 0) return;
      this.#tried = now;
      const ids = differing(now, this.#running);
      await this.#restart(ids);
      this.#running = now;
      if (!this.options.signal.aborted) tell(`Reloaded ${ids.join(" and ")}.`);
    } catch (error) {
      tell(`${explained(error)}\n${GOES_ON}`);
    }
  }

  /** A program that has loaded, and has then failed as it ran, gives way to the version before it. */
  async #goBackFromMistakes(): Promise<void> {
    const [mistake] = this.#mistakes.splice(0);
    if (mistake === undefined) return;
    const failed = [...this.#versions].filter(([program, versions]) =>
      versions.length > 1 && filesOfProgram(program).includes(mistake.problem.file)
    );
    if (failed.length === 0) return;
    for (const [program, versions] of failed) {
      versions.pop();
      restoreVersion(program, versions[versions.length - 1]);
    }
    const site = this.#site;
    const agents = site.agents.filter((agent) => failed.some(([program]) => sourcesOf(agent, site).includes(program)));
    await this.#restart(agents.map(({ id }) => id));
    this.options.tell(`${mistake.message}\n${GOES_ON}`);
  }

  async #restart(ids: readonly string[]): Promise<void> {
    const { host, load, signal } = this.options;
    const fresh = (await load()).agents.filter(({ id }) => ids.includes(id));
    await checkSiteFiles(this.#site, fresh);
    if (signal.aborted) return;
    const agents = this.#site.agents.map((agent) => fresh.find(({ id }) => id === agent.id) ?? agent);
    this.#site = { ...this.#site, agents };
    const hasNewTwin = pluginsOf({ agents: fresh }).some(({ twin }) => twin);
    const twins = agents.filter(({ kind }) => hasNewTwin && kind.kind === twinAgent.kind).map(({ id }) => id);
    this.#keepVersions();
    await host.stop([...twins, ...ids]);
    // Whatever the old version did until it stopped is not the new one's mistake.
    this.#mistakes.length = 0;
    await host.start(this.#site, [...twins, ...ids]);
  }

  #keepVersions(): void {
    for (const program of this.#site.agents.flatMap((agent) => sourcesOf(agent, this.#site))) {
      const version = versionOf(program);
      const versions = this.#versions.get(program) ?? [];
      if (version && version !== versions.at(-1)) {
        this.#versions.set(program, [...versions, version].slice(-KEPT_VERSIONS));
      }
    }
  }

  #stamps(): Map<string, string> {
    return new Map(this.#site.agents.map((agent) => {
      const files = sourcesOf(agent, this.#site).flatMap(filesOfProgram);
      return [agent.id, files.map((file) => `${file} ${stampOf(file)}`).join()];
    }));
  }
}
