import fs from "node:fs";
import { join } from "node:path";
import { BACKUPS_FOLDER, NIGHTLY } from "../../../core/backups.ts";
import { moveDurably, namesIn, writeDurably } from "../../../core/durable_file.ts";
import { causeOf } from "../../../core/errors.ts";
import { type Ageing, keepAges } from "../../../mqtt/ageing.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Host } from "../../site/site.ts";
import { storedFiles } from "./stored_files.ts";

export const RECORDINGS_FOLDER = "recordings";
const PERIOD_MS = 60_000;
const MAX_OFFSET_MS = 600_000;
const DAY_MS = 86_400_000;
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
  const { bavail, bsize } = await fs.promises.statfs(folder);
  return Math.floor(bavail * bsize / 1e6);
}

/** Every minute: a backup if the day has none, the quota on recordings, and a look at the clock and the disk. */
export async function keepUp(upkeep: Upkeep, context: AgentContext): Promise<void> {
  const { clock, alerts, report, fail } = context;
  const { host: { name, recordings_mb }, state } = upkeep;
  const ageing = await keepAges({
    things: "backups",
    now_ms: () => clock.wall_ms(),
    dates_ms: () => backupDays(state).map((day) => Date.parse(day)),
  }, context);
  let free_mb = NaN;
  const turn = async (): Promise<void> => {
    await backUp(upkeep, clock.wall_ms(), ageing).then(
      () => alerts.clear("backup"),
      (error) =>
        alerts.raise(
          "backup",
          `${name} has no backup for today: ${causeOf(error)}. Visitors notice nothing. Check its disk.`,
        ),
    );
    await trim(join(state, RECORDINGS_FOLDER), 1e6 * recordings_mb, ageing);
    alertOfOffset(name, context);
    free_mb = await freeDisk_mb(state).catch(() => NaN);
    const effect = "Once it is full, nothing that is learnt is kept. Delete recordings, or lower recordings_mb.";
    if (free_mb < LOW_DISK_MB) alerts.raise("disk", `${name} has less than ${LOW_DISK_MB} MB of disk left. ${effect}`);
    else if (free_mb > 1.2 * LOW_DISK_MB) alerts.clear("disk");
  };
  const repeat = (): unknown => clock.waitFor(turn()).then(() => clock.after(PERIOD_MS, repeat), fail);
  repeat();
  report(() => [{ name: "disk_free_mb", label: "Disk free", value: free_mb, unit: "MB" }]);
}

/** Agents go by site time, but a host's own clock dates its files, and becomes site time if it takes over. */
function alertOfOffset(host: string, { time, alerts }: AgentContext): void {
  const offset_ms = time.offset()?.offset_ms ?? 0;
  if (Math.abs(offset_ms) < MAX_OFFSET_MS) return alerts.clear("clock-offset");
  const side = offset_ms > 0 ? "ahead of" : "behind";
  const effect = "Visitors notice nothing, unless the wrong one keeps the hours. Set whichever clock is wrong.";
  alerts.raise("clock-offset", `The clock of ${host} is over ten minutes ${side} the timekeeper's. ${effect}`);
}

/** Oldest first. */
function backupDays(state: string): string[] {
  return namesIn(join(state, BACKUPS_FOLDER)).filter((name) => NIGHTLY.test(name));
}

/** Visitors' paths and pictures are left out, since a copy would outlast their retention. */
async function backUp({ host, state, agents, time_zone }: Upkeep, wall_ms: number, ageing: Ageing): Promise<void> {
  const now = Temporal.Instant.fromEpochMilliseconds(Math.round(wall_ms)).toZonedDateTimeISO(time_zone);
  const today = now.toPlainDate().subtract({ days: Number(now.hour < BACKUP_HOUR) }).toString();
  const folder = join(state, BACKUPS_FOLDER);
  if (host.backups === 0 || backupDays(state).includes(today)) return;
  const files = storedFiles(state, agents);
  if (files.length === 0) return;
  const draft = join(folder, `unfinished-${host.name}`);
  await fs.promises.rm(draft, { recursive: true, force: true });
  for (const { file } of files) await writeDurably(join(draft, file), [await fs.promises.readFile(join(state, file))]);
  await moveDurably(draft, join(folder, today));
  if (ageing.hasLeapt()) return;

  // One that a wrong clock has dated in the future takes no real one's place, and goes by its true age.
  const days = backupDays(state);
  const isOld = (day: string): boolean => ageing.age_ms(fs.statSync(join(folder, day)).mtimeMs) > host.backups * DAY_MS;
  const surplus = days.filter((day) => day <= today).slice(0, -host.backups);
  for (const day of [...surplus, ...days.filter((day) => day > today && isOld(day))]) {
    await fs.promises.rm(join(folder, day), { recursive: true });
  }
}

/** Deletes a folder's oldest files until the rest fit. The newest may still be open, and stays. */
async function trim(folder: string, most_bytes: number, ageing: Ageing): Promise<void> {
  const files = [];
  for (const name of await fs.promises.readdir(folder, { recursive: true }).catch(() => [])) {
    const stat = await fs.promises.lstat(join(folder, name)).catch(() => undefined);
    if (stat?.isFile()) files.push({ name, bytes: stat.size, written_ms: stat.mtimeMs });
  }
  const newestFirst = files.map((file) => ({ ...file, age_ms: ageing.age_ms(file.written_ms) }))
    .sort((a, b) => a.age_ms - b.age_ms || b.written_ms - a.written_ms);
  let total = 0;
  for (const [i, { name, bytes }] of newestFirst.entries()) {
    total += bytes;
    if (total > most_bytes && i > 0) await fs.promises.rm(join(folder, name)).catch(() => {});
  }
}
