// @ts-types="@types/papaparse"
import Papa from "papaparse";
import { InputError, quote } from "./errors.ts";
import { Numerals } from "./numerals.ts";
import { closest } from "./spelling.ts";
import { readText } from "./text.ts";

/** The columns that a table must have. A `name` is text, in which `7` and a spreadsheet's `7.0` are the same. */
export type Columns = Readonly<Record<string, "number" | "name" | "number?">>;

/** A `number?` column may be absent, but if it is there, no cell of it may be empty. */
type Cell = { "number": number; "name": string; "number?": number | undefined };

export type Row<C extends Columns> = { [K in keyof C]: Cell[C[K]] } & { line: number };

const MAX_MB = 256;
const MAX_LINES = 10_000_000;
/** In characters. The text is parsed in slices of this length, so no row of it can fill the memory. */
const MAX_ROW_LENGTH = 2 ** 20;
/** How far down the header may stand, below titles and notes. */
const HEADER_LINES = 100;
const MAX_HEADER_LENGTH = 65_536;
const UNCLOSED = "a quotation mark is opened here and not closed properly";
const WHOLE = /^\d{1,15}$/;
const NO_VALUE = /^(|nan|[+-]?inf(inity)?)$/i;
const DELIMITERS = [",", ";", "\t", "|", " "];

/** Reads the named columns of a user's table, however a spreadsheet or locale saves it. Other columns are ignored. */
export async function readTable<const C extends Columns>(
  file: string,
  columns: C,
  most_rows = Infinity,
): Promise<Row<C>[]> {
  return parseTable(await readText(file, { max_mb: MAX_MB }), file, columns, most_rows);
}

/** A table whose headings are numbers too, but for one. */
export interface Grid {
  /** The header's. */
  readonly line: number;
  readonly headings: Float64Array;
  /** Each has its number in the named column, and the rest. A cell that is empty, `nan` or `inf` is NaN. */
  readonly rows: readonly { readonly line: number; readonly key: number; readonly values: Float64Array }[];
}

/** Reads a table that has one named column, and a number at the head of each other, such as the angle of a beam. */
export async function readGrid(file: string, name: string, most_columns: number): Promise<Grid> {
  const text = await readText(file, { max_mb: MAX_MB });
  checkLines(text, file);
  const header = findHeader(text, file, [name], MAX_ROW_LENGTH);
  const width = header.cells.length;
  if (width > most_columns + 1) {
    throw new InputError({ file, line: header.line, message: `passes the limit of ${most_columns + 1} columns` });
  }
  const position = header.cells.indexOf(simplified(name));
  const numerals = new Numerals(header.delimiter);
  const records: { line: number; numbers: Float64Array }[] = [];
  const undecided: { numbers: Float64Array; column: number; cell: string; line: number }[] = [];
  const take = (cells: readonly string[], line: number, isOptional: (column: number) => boolean): void => {
    const numbers = new Float64Array(width);
    for (let column = 0; column < width; column++) {
      const cell = cells[column];
      const value = WHOLE.test(cell) ? Number(cell) : numerals.read(narrow(cell));
      if (value === undefined) undecided.push({ numbers, column, cell, line });
      else if (!Number.isFinite(value) && !(isOptional(column) && NO_VALUE.test(cell))) {
        throw new InputError({ file, line, message: `${quote(cell)} in column ${column + 1} is not a number` });
      }
      numbers[column] = value ?? NaN;
    }
    records.push({ line, numbers });
  };
  take(header.written.with(position, "0"), header.line, () => false);
  forEachRecord(text.slice(header.end), header.delimiter, header.line + 1, (cells, line, fault) => {
    if (fault) throw new InputError({ file, line, message: fault });
    if (isBlank(cells, width) || simplified(cells[position] ?? "") === header.cells[position]) return;
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      throw new InputError({ file, line, message: `has ${cells.length} cells, and the header has ${width}` });
    }
    take(cells, line, (column) => column !== position);
  });
  for (const { numbers, column, cell, line } of undecided) numbers[column] = resolved(numerals, cell, { file, line });
  const [head, ...rows] = records.map(({ line, numbers }) => {
    const key = numbers[position];
    return { line, key, values: numbers.copyWithin(position, position + 1).subarray(0, -1) };
  });
  return { line: header.line, headings: head.values, rows };
}

function checkLines(text: string, file: string): void {
  for (let at = 0, lines = 0; at < text.length; at = text.indexOf("\n", at) + 1 || text.length) {
    if (++lines > MAX_LINES) throw new InputError({ file, message: `passes the limit of ${MAX_LINES} lines` });
  }
}

/** Whether a row is empty, or is a comment. */
function isBlank(cells: readonly string[], width: number): boolean {
  return cells.every((cell) => cell === "") || (cells[0].startsWith("#") && cells.length < width);
}

/** A number that only the rest of its table could settle. */
function resolved(numerals: Numerals, cell: string, place: { file: string; line: number; key?: string }): number {
  const value = numerals.resolve(narrow(cell));
  if (!Number.isNaN(value)) return value;
  const message = `${quote(cell)} could have a decimal mark or a thousands separator; ` +
    "write every number with the same decimal mark and without separators";
  throw new InputError({ ...place, message });
}

export function parseTable<const C extends Columns>(
  text: string,
  file: string,
  columns: C,
  most_rows = Infinity,
): Row<C>[] {
  checkLines(text, file);
  const header = findHeader(text, file, Object.keys(columns).filter((name) => columns[name] !== "number?"));
  const names = Object.keys(columns).filter((name) => header.cells.includes(simplified(name)));
  // An optional column under nearly the right name would otherwise be passed over without a word.
  const absent = Object.keys(columns).filter((name) => !names.includes(name));
  for (const heading of header.cells.filter((cell) => !names.some((name) => simplified(name) === cell))) {
    const meant = closest(heading, absent);
    if (meant) {
      throw new InputError({ file, line: header.line, message: `rename the column ${quote(heading)} to ${meant}` });
    }
  }
  const positions = names.map((name) => header.cells.indexOf(simplified(name)));
  const numerals = new Numerals(header.delimiter);
  const rows: Record<string, number | string>[] = [];
  const undecided: { row: Record<string, number | string>; key: string; cell: string; line: number }[] = [];

  forEachRecord(text.slice(header.end), header.delimiter, header.line + 1, (cells, line, fault) => {
    const fail = (message: string, key?: string): never => {
      throw new InputError({ file, line, key, message });
    };
    if (fault) fail(fault);
    if (isBlank(cells, header.cells.length)) return;
    // Files that were joined end to end repeat their header.
    if (names.every((_, i) => simplified(cells[positions[i]] ?? "") === header.cells[positions[i]])) return;
    if (cells.some((cell, i) => i >= header.cells.length && cell !== "")) {
      const hint = header.delimiter === "," ? "; with decimal commas, separate the columns by semicolons" : "";
      fail(`has more cells than the header's ${header.cells.length}${hint}`);
    }
    if (rows.length === most_rows) fail(`passes the limit of ${most_rows} rows`);

    const row: Record<string, number | string> = { line };
    names.forEach((key, i) => {
      const cell = cells[positions[i]] || fail("is empty", key);
      const value = columns[key] === "name" ? cell.replace(/^'?(\d+)([.,]00?)?$/, "$1") : numerals.read(narrow(cell));
      if (value === undefined) undecided.push({ row, key, cell, line });
      else if (typeof value === "number" && !Number.isFinite(value)) fail(`${quote(cell)} is not a number`, key);
      row[key] = value ?? NaN;
    });
    rows.push(row);
  });

  for (const { row, key, cell, line } of undecided) row[key] = resolved(numerals, cell, { file, line, key });
  return rows as Row<C>[];
}

/** Finds the first line that names every column, and with it the delimiter. */
function findHeader(text: string, file: string, names: readonly string[], most_length = MAX_HEADER_LENGTH) {
  let closest = { line: 1, missing: names };
  let start = 0;
  for (let line = 1; line <= HEADER_LINES && start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    for (const delimiter of DELIMITERS) {
      let written: string[] = [];
      const candidate = text.slice(start, Math.min(end, start + most_length)).replace(/^#\s*|\n$/g, "");
      forEachRecord(candidate, delimiter, line, (record) => written = record);
      const cells = written.map(simplified);
      const missing = names.filter((name) => !cells.includes(simplified(name)));
      if (missing.length < closest.missing.length) closest = { line, missing };
      if (missing.length > 0) continue;
      const twice = names.find((name) => cells.indexOf(simplified(name)) !== cells.lastIndexOf(simplified(name)));
      if (twice) throw new InputError({ file, line, message: `two columns are called ${twice}; rename one` });
      return { line, end, delimiter, written, cells: cells.slice(0, cells.findLastIndex(Boolean) + 1) };
    }
    start = end;
  }
  const wanted = `the header must name the columns ${names.join(", ")}`;
  if (text.trim() === "") throw new InputError({ file, message: `is empty; ${wanted}` });
  throw new InputError({ file, line: closest.line, message: `no column ${closest.missing.join(", ")}; ${wanted}` });
}

function forEachRecord(
  text: string,
  delimiter: string,
  firstLine: number,
  visit: (cells: string[], line: number, fault?: string) => void,
): void {
  let line = firstLine;
  let unfinished = "";
  for (let at = 0; at < text.length;) {
    const end = at + MAX_ROW_LENGTH + 1 - unfinished.length;
    const slice = unfinished + text.slice(at, end);
    at = end;
    // Columns lined up with spaces have runs of them, and `a, "b"` has one before the quotation mark.
    const tidy = delimiter === " "
      ? slice.replace(/ +/g, " ").replace(/^ /gm, "")
      : slice.replaceAll(`${delimiter} "`, `${delimiter}"`);
    const isLast = at >= text.length;
    let start = 0;
    Papa.parse<string[]>(tidy, {
      delimiter,
      newline: "\n",
      step: ({ data, errors, meta: { cursor } }) => {
        // A row that reaches the end of its slice may go on in the next.
        if (!isLast && cursor >= tidy.length) return;
        start = cursor;
        visit(data.map((cell) => cell.trim()), line++, errors.length > 0 ? UNCLOSED : undefined);
        for (const cell of data) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      },
    });
    if (!isLast && start === 0) {
      return visit(
        [],
        line,
        tidy.includes("\n") ? UNCLOSED : `is longer than the limit of ${MAX_ROW_LENGTH} characters`,
      );
    }
    unfinished = tidy.slice(start);
  }
}

/** East Asian keyboards type digits and signs at full width. */
function narrow(cell: string): string {
  return cell.replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"));
}

/** `X (m)`, `x-m` and `x_m` are one heading. */
function simplified(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");
}
