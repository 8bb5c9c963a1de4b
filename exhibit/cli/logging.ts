import { configureSync, getLogger, type LogLevel, type LogRecord, withFilter } from "@logtape/logtape";
import type { Level, LogSink } from "../../core/log.ts";

const CATEGORY = "innervate";
const LOGTAPE_LEVELS: Readonly<Record<Level, LogLevel>> = { info: "info", warn: "warning", error: "error" };

interface Line {
  /** The time as it is shown, which in a rehearsal is virtual. */
  readonly stamp: string;
  readonly level: Level;
  readonly source: string;
  readonly message: string;
}

export interface LogDestinations {
  print(text: string): void;
  /** Lines of a lower level are not printed. */
  readonly level: Level;
  /** Gets the lines of every level. */
  readonly files?: LogSink;
}

/** Says where this process's log lines go from now on. */
export function configureLogging({ print, level, files }: LogDestinations): void {
  const toTerminal = (record: LogRecord): void => {
    const { stamp, level, source, message } = lineOf(record);
    print(`${stamp} ${level.padEnd(5)} ${source}: ${message}`);
  };
  const toFiles = (record: LogRecord): void => {
    const { level, source, message } = lineOf(record);
    files?.(level, source, message);
  };
  configureSync({
    reset: true,
    sinks: { terminal: withFilter(toTerminal, LOGTAPE_LEVELS[level]), files: toFiles },
    loggers: [{ category: CATEGORY, sinks: ["terminal", "files"] }, { category: ["logtape", "meta"], sinks: [] }],
  });
}

/** Hands lines to LogTape, each with the time that `stamp` gives. */
export function stampedSink(stamp: () => string): LogSink {
  return (level, source, message) => {
    const line = { stamp: stamp(), level, source, message } satisfies Line;
    getLogger([CATEGORY, source])[level]("{message}", line);
  };
}

function lineOf({ properties }: LogRecord): Line {
  return properties as unknown as Line;
}
