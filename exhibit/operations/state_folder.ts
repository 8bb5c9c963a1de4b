// Who may use a state folder: one process for each agent's part of it, and never both a simulation and a real site.
import fs from "node:fs";
import { join } from "node:path";
import { makeFolder, writeDurably } from "../../core/durable_file.ts";
import { InputError } from "../../core/errors.ts";
import { supervisorOf } from "../../mqtt/topics/hosts.ts";
import { hasRealDevices } from "../site/real_devices.ts";
import type { Site } from "../site/site.ts";

/** A state folder is a simulation's if it has a file of this name, whatever is in it. */
export const SIMULATION_MARK = "simulation.txt";
const MARK_TEXT = "This is the state of a simulation. Innervate does not run real devices from it.\n";

/**
 * Takes the folders of these agents in a state folder, until disposed of or until this process ends. Hosts that have
 * different agents can share one state folder, as they do by default when they run on one PC.
 */
export async function claimState(folder: string, site: Site, agents: readonly string[]): Promise<Disposable> {
  const mark = join(folder, SIMULATION_MARK);
  const isMarked = fs.existsSync(mark);
  if (site.isSimulated && !isMarked) refuseRealState(folder, site);
  if (!site.isSimulated && isMarked && hasRealDevices(site)) {
    const message = "holds a simulation's calibration and learning, which do not fit real devices; " +
      `use another folder, or delete ${SIMULATION_MARK} from this one to use it all the same`;
    throw new InputError({ file: folder, message });
  }

  using locks = new DisposableStack();
  for (const agent of agents) {
    const handle = locks.use(await openFolder(join(folder, agent)));
    if (handle === undefined || tryLock(handle)) continue;
    const message = `another Innervate is using this state folder, for ${agent}; stop it, or give another --state`;
    throw new InputError({ file: folder, message });
  }
  if (site.isSimulated && !isMarked) await writeDurably(mark, [MARK_TEXT]);
  return locks.move();
}

function refuseRealState(folder: string, site: Site): void {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  const subfolders = names.filter((name) => fs.statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory());
  const isAgent = (name: string): boolean => site.agents.some(({ id }) => id === name);
  if (subfolders.some((name) => name.startsWith(supervisorOf("")) && !isAgent(name))) {
    const message = "is a real site's state folder, which a simulation would overwrite; give another --state";
    throw new InputError({ file: folder, message });
  }
  // A backup that has been restored to a new disk has no trace of a supervisor, and is real all the same.
  if (subfolders.some((name) => isAgent(name) && fs.readdirSync(join(folder, name)).length > 0)) {
    const message = "holds state that may be a real site's, which a simulation would overwrite; give another " +
      `--state or, if only simulations have used it, create an empty file ${SIMULATION_MARK} in it`;
    throw new InputError({ file: folder, message });
  }
}

/**
 * The lock is on the folder itself. So it needs no write, works on a full or read-only disk, and leaves nothing behind.
 * A folder that cannot be made or opened goes unlocked: whoever then fails to save in it raises the alert.
 */
async function openFolder(folder: string): Promise<Deno.FsFile | undefined> {
  try {
    await makeFolder(folder);
    return Deno.openSync(folder);
  } catch {
    return undefined;
  }
}

/** False only if another holds the lock. Some network file systems have no locks, which must not stop a site. */
function tryLock(handle: Deno.FsFile): boolean {
  try {
    return handle.tryLockSync(true);
  } catch {
    return true;
  }
}
