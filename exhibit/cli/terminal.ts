import { RealClock } from "../../core/clock.ts";
import { printable } from "../../core/errors.ts";
import type { Level, LogSink } from "../../core/log.ts";
import { configureLogging, stampedSink } from "./logging.ts";

/** On a terminal, progress is redrawn in place. In a log file it is a line now and then. */
const PROGRESS_MS = { terminal: 100, file: 10_000 };
const encoder = new TextEncoder();

/** Where a command's words go. With `--json`, standard output carries one object and nothing else. */
export class Terminal {
  readonly clock = new RealClock();
  readonly json: boolean;
  readonly #interactive = Deno.stderr.isTerminal();
  #progress_ms = this.clock.now_ms();
  #progressShown = false;
  #concluded = false;

  constructor({ json }: { json: boolean }) {
    this.json = json;
    this.showLog("info");
  }

  /** From now on, prints the log lines of this level and above. The `files` get all of them. */
  showLog(level: Level, files?: LogSink): void {
    configureLogging({ print: (text) => this.note(text), level, files });
  }

  /** The outcome: the object for a script, or the text for a person. Only the first outcome is printed as JSON. */
  result(object: object, text: string): void {
    if (!this.json) return this.#write(Deno.stdout, text);
    if (!this.#concluded) this.#write(Deno.stdout, JSON.stringify(object).replace(/\p{Cc}/gu, escaped));
    this.#concluded = true;
    this.note(text);
  }

  failure(object: object, text: string): void {
    if (this.json) this.result(object, text);
    else this.note(text);
  }

  note(text: string): void {
    this.#write(Deno.stderr, text);
  }

  progress(label: string, share: number): void {
    const now_ms = this.clock.now_ms();
    if (now_ms - this.#progress_ms < (this.#interactive ? PROGRESS_MS.terminal : PROGRESS_MS.file)) return;
    this.#progress_ms = now_ms;
    const text = `${label}: ${Math.floor(100 * share)} %`;
    if (!this.#interactive) return this.note(text);
    writeAll(Deno.stderr, `\r${text}\x1b[K`);
    this.#progressShown = true;
  }

  /** Log lines, each after the time that `stamp` gives. */
  sink(stamp: () => string = () => localTime(this.clock.wall_ms())): LogSink {
    return stampedSink(stamp);
  }

  #write(stream: Stream, text: string): void {
    if (this.#progressShown) writeAll(Deno.stderr, "\r\x1b[K");
    this.#progressShown = false;
    if (text !== "") writeAll(stream, `${printable(text)}\n`);
  }
}

interface Stream {
  writeSync(bytes: Uint8Array): number;
}

function writeAll(stream: Stream, text: string): void {
  try {
    for (let rest = encoder.encode(text); rest.length > 0;) rest = rest.subarray(stream.writeSync(rest));
  } catch {
    // A closed pipe or a full log disk must not stop a running room.
  }
}

function escaped(control: string): string {
  return `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function localTime(wall_ms: number): string {
  return Temporal.Instant.fromEpochMilliseconds(wall_ms).toZonedDateTimeISO(Temporal.Now.timeZoneId())
    .toPlainDateTime().toString({ smallestUnit: "second" }).replace("T", " ");
}

/** `1:02:03`, from seconds. */
export function clockFace(total_s: number): string {
  const two = (value: number): string => String(Math.floor(value % 60)).padStart(2, "0");
  return `${Math.floor(total_s / 3600)}:${two(total_s / 60)}:${two(total_s)}`;
}

/** Lines in which the cells stand under each other. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0)));
  return rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd());
}
