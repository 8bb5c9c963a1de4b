// What lies in a state folder under the name of no agent, because one was renamed, moved or removed.
import fs from "node:fs";
import { join } from "node:path";
import { ASIDE_FOLDER, BACKUPS_FOLDER } from "../../../core/backups.ts";
import { makeFolder, moveDurably, namesIn } from "../../../core/durable_file.ts";
import { causeOf, codeOf, Failure, InputError, quote } from "../../../core/errors.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { ADOPT, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { agentsOn } from "../../site/references.ts";
import type { Site } from "../../site/site.ts";
import { isClockRecord, storedFiles } from "./stored_files.ts";
import { RECORDINGS_FOLDER } from "./upkeep.ts";

const PERIOD_MS = 60_000;

export interface OrphanOptions {
  readonly site: Site;
  readonly host: string;
  readonly state: string;
  /** Does some work while an agent is stopped. */
  without(agent: string, work: () => Promise<void>): Promise<void>;
}

/** Raises an alert for each folder that belongs to no agent, and hands one to an agent when it is told to. */
export function watchForOrphans(options: OrphanOptions, { bus, clock, alerts }: AgentContext): void {
  const { site, host, state } = options;
  const agents = agentsOn(site, host).map(({ id }) => id);
  // An agent that has just been renamed has stored nothing yet.
  const newcomers = agents.filter((id) => namesIn(join(state, id)).length === 0);
  let raised: string[] = [];
  const review = (): void => {
    const found = new Map(orphansIn(options).map((name) => [name, describe(name, newcomers, options)]));
    const unexpiring = namesIn(join(state, ASIDE_FOLDER)).map((name) => join(state, ASIDE_FOLDER, name))
      .filter(hasVisitors);
    if (unexpiring.length > 0) {
      found.set(
        ASIDE_FOLDER,
        `${unexpiring.join(", ")} on ${host} has visitors' data that will not expire. Delete it.`,
      );
    }
    for (const name of raised) if (!found.has(name)) alerts.clear(`orphaned-${name}`);
    for (const [name, text] of found) alerts.raise(`orphaned-${name}`, text);
    raised = [...found.keys()];
  };
  review();
  clock.every(PERIOD_MS, review);

  bus.serve(ADOPT, async ({ folder, agent }) => {
    const orphans = orphansIn(options);
    if (!orphans.includes(folder)) {
      throw new InputError(`${host} has no state of ${quote(folder)} to hand over${suggestion(folder, orphans)}`);
    }
    if (agent !== undefined && !agents.includes(agent)) {
      throw new InputError(`${host} does not run ${quote(agent)}${suggestion(agent, agents)}`);
    }
    let set_aside: string | undefined;
    const move = async (): Promise<void> => {
      try {
        set_aside = await setAside(state, agent ?? folder);
        if (agent !== undefined) await moveContents(join(state, folder), join(state, agent));
        await fs.promises.rmdir(join(state, folder));
      } catch (error) {
        throw codeOf(error) === undefined ? error : new Failure(`cannot move ${folder}: ${causeOf(error)}`);
      }
    };
    await (agent === undefined ? clock.waitFor(move()) : options.without(agent, () => clock.waitFor(move())));
    review();
    return { set_aside };
  });
}

function orphansIn({ site, host, state }: OrphanOptions): string[] {
  // Hosts that run on one PC may share a state folder.
  const sharing = site.hosts.filter(({ name }) => name === host || fs.existsSync(join(state, supervisorOf(name))));
  const owned = sharing.flatMap(({ name }) => agentsOn(site, name)).map(({ id }) => id);
  const hasDocuments = (name: string): boolean => storedFiles(state, [name]).some(({ file }) => !isClockRecord(file));
  return namesIn(state)
    .filter((name) => identifier.safeParse(name).success && !name.startsWith(supervisorOf("")))
    .filter((name) => ![...owned, BACKUPS_FOLDER, RECORDINGS_FOLDER, ASIDE_FOLDER].includes(name))
    .filter((name) => hasDocuments(name) || hasVisitors(join(state, name)));
}

function hasVisitors(folder: string): boolean {
  return fs.existsSync(join(folder, "visitors.sqlite")) || namesIn(join(folder, "pictures")).length > 0;
}

function describe(name: string, newcomers: readonly string[], { site, host, state }: OrphanOptions): string {
  const adopt = `innervate adopt SITE ${name}`;
  const dismissal = `If it is no longer wanted, run: ${adopt} --set-aside --host ${host}`;
  const moved = site.agents.find(({ id }) => id === name);
  if (moved) {
    return `${name} now runs on ${moved.host}, without the calibration and learning in ${join(state, name)} on ` +
      `${host}. Stop ${moved.host}, and move that folder into its state folder. ${dismissal}`;
  }
  const heirs = newcomers.length > 0 ? ` (${newcomers.join(", ")} had nothing stored)` : "";
  return `${join(state, name)} on ${host} belongs to no agent. If ${name} was renamed, it is running without its ` +
    `calibration and learning${heirs}; run: ${adopt} NEW-NAME --host ${host}. ${dismissal}`;
}

/** Moves what a folder of the state holds out of the way, and returns where to; unless it holds nothing. */
async function setAside(state: string, name: string): Promise<string | undefined> {
  if (namesIn(join(state, name)).length === 0) return undefined;
  let path = join(state, ASIDE_FOLDER, name);
  for (let n = 2; fs.existsSync(path); n++) path = join(state, ASIDE_FOLDER, `${name}-${n}`);
  await moveContents(join(state, name), path);
  return path;
}

/** An agent's folder itself must stay where it is, since the host's lock is on it. */
async function moveContents(from: string, to: string): Promise<void> {
  await makeFolder(to);
  for (const name of namesIn(from)) await moveDurably(join(from, name), join(to, name));
}
