// A recorder's folder.
import fs from "node:fs";
import { join } from "node:path";

export interface Limits {
  readonly quota_mb: number;
  /** In seconds. */
  readonly keep: number;
}

/** A path that is free, and sorts by time. */
export function newFile(folder: string, site: string, at_ms: number): string {
  const stem = join(folder, `${site}-${new Date(at_ms).toISOString().replace(/[-:]|\.\d+/g, "")}`);
  let path = `${stem}.mcap`;
  for (let n = 2; fs.existsSync(path); n++) path = `${stem}_${n}.mcap`;
  return path;
}

/** Those that `newFile` has named, newest first. Nothing else in the folder is ever touched. */
export function ownFiles(folder: string, site: string): string[] {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names.filter((name) => new RegExp(`^${site}-\\d{8}T\\d{6}Z(_\\d+)?\\.mcap$`).test(name)).sort().reverse()
    .map((name) => join(folder, name));
}

/** Deletes the files that are too old, and the oldest of the rest until they fit. `open` stays. */
export function thinOut(files: readonly string[], open: string | undefined, limits: Limits, wall_ms: number): void {
  let total = 0;
  for (const file of files) {
    const { size = 0, mtimeMs = wall_ms } = fs.statSync(file, { throwIfNoEntry: false }) ?? {};
    const isOver = (total += size) > 1e6 * limits.quota_mb || wall_ms - mtimeMs > 1000 * limits.keep;
    if (isOver && file !== open) fs.rmSync(file, { force: true });
  }
}
