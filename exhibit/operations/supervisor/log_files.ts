import fs from "node:fs";
import { join } from "node:path";
import type { Clock } from "../../../core/clock.ts";
import type { Level, LogSink } from "../../../core/log.ts";

export const LOGS_FOLDER = "logs";
/** The quota is shared among so many files, of which the oldest is dropped. */
const FILES = 5;
const MAX_MESSAGE = 8000;
/** From each source in each period. The rest are counted. */
const FLOOD = { lines: 100, period_ms: 60_000 };

/** Passes lines on, but only counts those of a source that is flooding. */
export function unflooded(sink: LogSink, clock: Clock): LogSink {
  const counts = new Map<string, number>();
  return (level, source, message) => {
    const count = counts.get(source) ?? 0;
    counts.set(source, count + 1);
    if (count < FLOOD.lines) sink(level, source, message);
    if (count > 0) return;
    clock.after(FLOOD.period_ms, () => {
      const left = counts.get(source)! - FLOOD.lines;
      counts.delete(source);
      if (left > 0) sink("warn", source, `${left} more lines in the last minute were left out`);
    });
  };
}

/** Lines of JSON in `logs/0.jsonl`, which moves to `1.jsonl` and so on when it is full. */
export function logFiles(state: string, host: string, quota_mb: number, clock: Clock): LogSink {
  const path = (age: number): string => join(state, LOGS_FOLDER, `${age}.jsonl`);
  return (level: Level, source, text) => {
    const entry = {
      time: new Date(clock.wall_ms()).toISOString(),
      level,
      host,
      source,
      message: text.slice(0, MAX_MESSAGE),
    };
    const line = new TextEncoder().encode(`${JSON.stringify(entry)}\n`);
    try {
      const size = fs.statSync(path(0), { throwIfNoEntry: false })?.size;
      if (size === undefined) fs.mkdirSync(join(state, LOGS_FOLDER), { recursive: true });
      else if (size + line.length > 1e6 * quota_mb / FILES) {
        for (let age = FILES - 1; age > 0; age--) {
          if (fs.existsSync(path(age - 1))) fs.renameSync(path(age - 1), path(age));
        }
      }
      fs.appendFileSync(path(0), line);
    } catch {
      // A full disk must not stop a running room, and has an alert of its own.
    }
  };
}
