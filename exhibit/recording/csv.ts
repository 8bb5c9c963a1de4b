import fs from "node:fs";
import { rounded } from "../../core/arithmetic.ts";
import { causeOf, Failure } from "../../core/errors.ts";
import { zoned } from "../operations/hours/calendar.ts";
import { type Entry, millisecondsOf } from "./address.ts";
import { madeFolder } from "./recorder.ts";
import type { Recording, Span } from "./recording.ts";
import { type Row, rowsOf } from "./rows.ts";
import { isSelected, type Selection } from "./selection.ts";
import { csvText } from "./spreadsheet.ts";
import { instantOf } from "./values.ts";

/** Strangers can invent keys and channels without end. */
const LIMITS = { columns: 1000, tables: 500 };
const BATCH_ROWS = 2000;
const FIXED = ["time", "t_s", "agent"];

export interface Exported {
  readonly tables: { readonly file: string; readonly rows: number }[];
  /** Messages that could not be read, or had no room. */
  readonly left_out: number;
}

/**
 * Writes one table for each channel. It reads the recording twice: first to learn the columns. `pathOf` gives each
 * table its place in the folder, and may refuse it; nothing has been written by then.
 */
export function exportTables(
  recording: Recording,
  folder: string,
  choice: Selection & Required<Span> & { pathOf(name: string): string; progress(share: number): void },
): Exported {
  const { start_ms, time_zone, floor } = recording.about;
  const tables = new Map<string, Table>();
  let left_out = 0;
  function* chosen(pass: number): Generator<[string, Entry, Row[] | undefined]> {
    for (const entry of recording.entries(choice)) {
      choice.progress((pass + (millisecondsOf(entry.at_ns) - choice.from_ms) / (choice.to_ms - choice.from_ms)) / 2);
      const { channel, detail } = entry.address;
      const isHomie = channel.startsWith("$");
      if (!isSelected(choice, entry.address) || (!isHomie && entry.payload.length === 0)) continue;
      const rows = rowsOf(entry, floor);
      if (!isHomie) yield [detail ? `${channel}.${detail}` : channel, entry, rows];
      else if (detail === undefined) yield ["homie.state", entry, rows];
      else yield ["homie.alerts", entry, rows!.map((row) => new Map([["alert", detail], ...row]))];
    }
  }

  for (const [name, , rows] of chosen(0)) {
    if (rows && !tables.has(name) && tables.size < LIMITS.tables) {
      tables.set(name, new Table(choice.pathOf(`${name}.csv`)));
    }
    for (const row of rows ?? []) tables.get(name)?.learn(row);
  }
  madeFolder(folder);
  const local = localClock(time_zone);
  for (const [name, entry, rows] of chosen(1)) {
    const table = tables.get(name);
    const t_ms = instantOf(entry);
    const head = [local(t_ms), rounded((t_ms - start_ms) / 1000, 6), entry.address.agent];
    if (!table || !rows) left_out++;
    else for (const row of rows) table.add(head, row);
  }
  for (const table of tables.values()) table.flush();
  return { tables: Array.from(tables.values(), ({ file, rows }) => ({ file, rows })), left_out };
}

/** In the form that spreadsheets read as a date. Temporal is asked once a minute, since it is slow. */
function localClock(time_zone: string): (t_ms: number) => string {
  let minute = NaN;
  let offset_ms = 0;
  return (t_ms) => {
    const thisMinute = Math.floor(t_ms / 60_000);
    if (thisMinute !== minute) offset_ms = zoned(t_ms, time_zone).offsetNanoseconds / 1e6;
    minute = thisMinute;
    return new Date(t_ms + offset_ms).toISOString().replace("T", " ").replace("Z", "");
  };
}

class Table {
  rows = 0;
  readonly #columns = new Set<string>();
  #batch: unknown[][] = [];
  #hasBegun = false;

  constructor(readonly file: string) {}

  learn(row: Row): void {
    for (const key of row.keys()) if (this.#columns.size < LIMITS.columns) this.#columns.add(key);
  }

  add(head: readonly unknown[], row: Row): void {
    this.rows++;
    if (this.#batch.push([...head, ...Array.from(this.#columns, (key) => row.get(key))]) >= BATCH_ROWS) this.flush();
  }

  flush(): void {
    const header = [...FIXED, ...Array.from(this.#columns, (key) => FIXED.includes(key) ? `payload.${key}` : key)];
    const lines = this.#hasBegun ? this.#batch : [header, ...this.#batch];
    if (lines.length === 0) return;
    const text = csvText(lines, { isStart: !this.#hasBegun });
    try {
      fs.writeFileSync(this.file, text, { flag: this.#hasBegun ? "a" : "w" });
    } catch (error) {
      throw new Failure(`cannot write ${this.file}: ${causeOf(error)}`);
    }
    this.#hasBegun = true;
    this.#batch = [];
  }
}
