import { printable } from "./errors.ts";
import { redacted } from "./redaction.ts";

export type Level = "info" | "warn" | "error";

export type Log = Readonly<Record<Level, (message: string) => void>>;

/** Where every log line of a process goes. */
export type LogSink = (level: Level, source: string, message: string) => void;

/** A log whose lines are marked with their source. Messages may quote the network, so they are made printable. */
export function logFor(source: string, sink: LogSink): Log {
  const at = (level: Level) => (message: string) => sink(level, source, printable(redacted(message)));
  return { info: at("info"), warn: at("warn"), error: at("error") };
}
