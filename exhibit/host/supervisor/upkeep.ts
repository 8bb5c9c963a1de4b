import fs from "node:fs/promises";
import { join } from "node:path";
import { causeOf } from "../../../core/errors.ts";
import { writeDurably } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Host } from "../../site/site.ts";
import { storedFiles } from "./mirror.ts";

const BACKUPS_FOLDER = "backups";
export const RECORDINGS_FOLDER = "recordings";
const PERIOD_MS = 60_000;
/** A day's backup is due from this hour. Clocks change before it, so it comes once every day. */
const BACKUP_HOUR = 4;
export const LOW_DISK_MB = 500;

export interface Upkeep {
  readonly host: Host;
  readonly state: string;
  readonly agents: readonly string[];
  readonly time_zone: string;
}

export async function freeDisk_mb(folder: string): Promise<number> {
  const { bavail, bsize } = await fs.statfs(folder);
  return Math.floor(bavail * bsize / 1e6);
}

/** Every minute: a backup if the day has none, the quota on recordings, and a look at the disk. */
export function keepUp(upkeep: Upkeep, { clock, alerts, report, fail }: AgentContext): void {
  const { host: { name, recordings_mb }, state } = upkeep;
  let free_mb = NaN;
  const turn = async (): Promise<void> => {
    await backUp(upkeep, clock.wall_ms()).then(
      () => alerts.clear("backup"),
      (error) =>
        alerts.raise(
          "backup",
          `${name} has no backup for today: ${causeOf(error)}. Visitors notice nothing. Check its disk.`,
        ),
    );
    await trim(join(state, RECORDINGS_FOLDER), 1e6 * recordings_mb);
    free_mb = await freeDisk_mb(state).catch(() => NaN);
    const effect = "Once it is full, nothing that is learnt is kept. Delete recordings, or lower recordings_mb.";
    if (free_mb < LOW_DISK_MB) alerts.raise("disk", `${name} has less than ${LOW_DISK_MB} MB of disk left. ${effect}`);
    else if (free_mb > 1.2 * LOW_DISK_MB) alerts.clear("disk");
  };
  const repeat = (): unknown => clock.waitFor(turn()).then(() => clock.after(PERIOD_MS, repeat), fail);
  repeat();
  report(() => [{ name: "disk_free_mb", label: "Disk free", value: free_mb, unit: "MB" }]);
}

/** Visitors' paths and pictures are left out, since a copy would outlast their retention. */
async function backUp({ host, state, agents, time_zone }: Upkeep, wall_ms: number): Promise<void> {
  const now = Temporal.Instant.fromEpochMilliseconds(Math.round(wall_ms)).toZonedDateTimeISO(time_zone);
  const day = now.toPlainDate().subtract({ days: Number(now.hour < BACKUP_HOUR) }).toString();
  const folder = join(state, BACKUPS_FOLDER);
  const days = (await fs.readdir(folder).catch(() => [])).filter((name) => /^\d{4}-\d\d-\d\d$/.test(name)).sort();
  const files = storedFiles(state, agents);
  if (host.backups === 0 || days.includes(day) || files.length === 0) return;
  const draft = join(folder, "unfinished");
  await fs.rm(draft, { recursive: true, force: true });
  for (const { file } of files) await writeDurably(join(draft, file), [await fs.readFile(join(state, file))]);
  await fs.rename(draft, join(folder, day));
  for (const old of days.slice(0, Math.max(0, days.length + 1 - host.backups))) {
    await fs.rm(join(folder, old), { recursive: true });
  }
}

/** Deletes a folder's oldest files until the rest fit. The newest may still be open, and stays. */
async function trim(folder: string, most_bytes: number): Promise<void> {
  const names = await fs.readdir(folder, { recursive: true }).catch(() => []);
  const stats = await Promise.all(
    names.map(async (name) => ({ name, stat: await fs.lstat(join(folder, name)).catch(() => {}) })),
  );
  const files = stats.flatMap(({ name, stat }) => stat?.isFile() ? { name, size: stat.size, at_ms: stat.mtimeMs } : []);
  let total = 0;
  for (const [i, { name, size }] of files.sort((a, b) => b.at_ms - a.at_ms).entries()) {
    if ((total += size) > most_bytes && i > 0) await fs.rm(join(folder, name)).catch(() => {});
  }
}
