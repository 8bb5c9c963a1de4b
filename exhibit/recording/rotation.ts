import fs from "node:fs";
import { causeOf, type Failure } from "../../core/errors.ts";
import { MemoryStore } from "../../core/store.ts";
import { type Ageing, type AgeingContext, keepAges } from "../../mqtt/ageing.ts";
import type { RecorderConfig } from "./config.ts";
import { isFinished } from "./mcap_records.ts";
import { madeFolder, type Recorder, type RecorderContext, startRecorder } from "./recorder.ts";
import { repair } from "./repair.ts";
import { newFile, ownFiles, type StoredRecording, thinOut } from "./shelf.ts";

const FILES_IN_QUOTA = 5;
const MAX_MB = 1000;
const THINNING_MS = 5000;
/** An unfinished file that grows within this time is another recorder's. */
const ABANDONED_MS = 10_000;

/** Records into a folder: a file after a file, within a quota, and with those of a power cut made whole. */
export async function recordInFolder(
  config: RecorderConfig,
  troubled: (failure?: Failure) => void,
  context: RecorderContext & Partial<AgeingContext>,
): Promise<Recorder> {
  const { site: { name }, clock, log } = context;
  const { folder, rotate, quota_mb } = config;
  const found = ownFiles(folder, name);
  const left = found.map(({ file }) => file).filter((file) => file.endsWith(".mcap") && !isFinished(file));
  // The `record` command has no state folder, and so goes by the dates of the files alone.
  const stateless = { store: new MemoryStore(), alerts: { raise() {}, clear() {} }, defer() {} };
  const ageing = await agesOf(found, { ...stateless, ...context });
  const recorder = await startRecorder({
    ...config,
    troubled,
    path: (at_ms) => newFile(madeFolder(folder), name, at_ms),
    isFull: (age_s, bytes) => age_s >= rotate || bytes >= 1e6 * Math.min(MAX_MB, quota_mb / FILES_IN_QUOTA),
  }, context);
  clock.every(THINNING_MS, () => {
    try {
      thinOut(ownFiles(folder, name), recorder.file, config, ageing);
    } catch (error) {
      log.warn(`cannot delete old recordings in ${folder}: ${causeOf(error)}`);
    }
  });
  const sizeOf = (file: string): number | undefined => fs.statSync(file, { throwIfNoEntry: false })?.size;
  const sizes = left.map(sizeOf);
  clock.after(ABANDONED_MS, () =>
    clock.waitFor((async () => {
      for (const file of left.filter((file, i) => sizeOf(file) === sizes[i])) {
        await repair(file).then(
          ({ messages, missing, original }) => {
            log.info(`${file} was cut off, and has been given an index of ${messages} messages`);
            for (const loss of missing) log.warn(`${file} ${loss}; the original is kept as ${original}`);
          },
          (error) => log.warn(`cannot repair a recording: ${causeOf(error)}`),
        );
      }
    })()));
  return recorder;
}

/** Deletes the recordings that are past their time or the quota, in a folder where no recorder is running. */
export async function expireRecordings(config: RecorderConfig, site: string, context: AgeingContext): Promise<void> {
  const files = ownFiles(config.folder, site);
  if (files.length > 0) thinOut(files, undefined, config, await agesOf(files, context));
}

function agesOf(files: readonly StoredRecording[], context: AgeingContext): Promise<Ageing> {
  return keepAges({
    things: "recordings",
    now_ms: () => context.clock.wall_ms(),
    dates_ms: () => files.map(({ dates_ms: [, written_ms] }) => written_ms),
  }, context);
}
