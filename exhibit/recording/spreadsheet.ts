import Papa from "papaparse";

/** A spreadsheet takes text for a formula by its first character, also after spaces or a line break. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

/** Rows of CSV in which text stays text. Without a byte-order mark at its start, Excel reads UTF-8 as a Windows code page. */
export function csvText(rows: unknown[][], { isStart = true } = {}): string {
  return `${isStart ? "\ufeff" : ""}${Papa.unparse(rows, { escapeFormulae: FORMULA })}\r\n`;
}
