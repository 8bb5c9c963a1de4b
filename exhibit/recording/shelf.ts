// A recorder's folder.
import fs from "node:fs";
import { join } from "node:path";
import { namesIn } from "../../core/durable_file.ts";
import type { Ageing } from "../../mqtt/ageing.ts";

export interface Limits {
  readonly quota_mb: number;
  /** For how many seconds files are kept. */
  readonly keep: number;
}

/** A path that is free, and sorts by time. */
export function newFile(folder: string, site: string, at_ms: number): string {
  const stem = join(folder, `${site}-${new Date(at_ms).toISOString().replace(/[-:]|\.\d+/g, "")}`);
  let path = `${stem}.mcap`;
  for (let n = 2; fs.existsSync(path); n++) path = `${stem}_${n}.mcap`;
  return path;
}

/** What a repair leaves beside a recording: its damaged original, or the draft of one that a power cut ended. */
const BY_PRODUCT = "(?:\\.damaged|\\.repair)?";

export interface StoredRecording {
  readonly file: string;
  readonly bytes: number;
  /** When it was begun, in site time, and when it was last written, by its host's clock. */
  readonly dates_ms: readonly [number, number];
}

/** Those that `newFile` has named, and their by-products. Nothing else in the folder is ever touched. */
export function ownFiles(folder: string, site: string): StoredRecording[] {
  const pattern = new RegExp(`^${site}-(\\d{8}T\\d{6}Z)(?:_\\d+)?\\.mcap${BY_PRODUCT}$`);
  return namesIn(folder).flatMap((name) => {
    const begun = pattern.exec(name)?.[1];
    const file = join(folder, name);
    const stat = begun && fs.statSync(file, { throwIfNoEntry: false });
    if (!stat) return [];
    const begun_ms = Date.parse(begun.replace(/(....)(..)(.....)(..)/, "$1-$2-$3:$4:"));
    return { file, bytes: stat.size, dates_ms: [begun_ms || stat.mtimeMs, stat.mtimeMs] };
  });
}

/** Deletes the files that are too old, and the oldest of the rest until they fit. `open` stays. */
export function thinOut(
  files: readonly StoredRecording[],
  open: string | undefined,
  limits: Limits,
  ageing: Ageing,
): void {
  // Either date may come from a clock that was wrong for too short a time to leave a record.
  const newestFirst = files.toReversed()
    .map((shelved) => ({ ...shelved, age_ms: Math.min(...shelved.dates_ms.map(ageing.age_ms)) }))
    .sort((a, b) => a.age_ms - b.age_ms);
  let total = 0;
  for (const { file, bytes, age_ms } of newestFirst) {
    const isExpired = age_ms > 1000 * limits.keep;
    if (!isExpired) total += bytes;
    if ((isExpired || total > 1e6 * limits.quota_mb) && file !== open) fs.rmSync(file, { force: true });
  }
}
