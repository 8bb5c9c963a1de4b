/** `1,234` and `12.500`: a decimal fraction in one country and a whole number in the next. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(?<group>[.,' \u2019\u00a0\u202f])\d{3}(\k<group>\d{3})*((?!\k<group>)[.,]\d+)?$/;

/** Reads the numbers of one table, in which the clear ones tell how to read the others. */
export class Numerals {
  readonly #decimalMarks = new Set<string>();
  readonly #groupMarks = new Set<string>();
  readonly #delimiter: string;

  constructor(delimiter: string) {
    this.#delimiter = delimiter;
  }

  /** The value; NaN for what is no number; undefined for one to `resolve` once the whole table has been read. */
  read(cell: string): number | undefined {
    // Word processors set a typographic minus, and spreadsheets mark a number kept as text with an apostrophe.
    const text = cell.replace(/^'/, "").replace(/^[\u2212\u2013]/, "-");
    if (AMBIGUOUS.test(text)) return undefined;
    if (PLAIN.test(text)) return this.#plain(text);
    const group = GROUPED.exec(text)?.groups?.group;
    if (group === undefined) return NaN;
    this.#groupMarks.add(group);
    return this.#plain(text.replaceAll(group, ""));
  }

  /** Decides a number that `read` left open, or gives NaN if the table does not settle it. */
  resolve(cell: string): number {
    const [, sign, whole, mark, rest] = /([-\u2212\u2013]?)(\d+)([.,])(\d+)$/.exec(cell) ?? [];
    const usual = this.#decimalMarks.size === 0 && (mark === "." || this.#delimiter === ";");
    const isGroup = this.#groupMarks.has(mark);
    const isDecimal = this.#decimalMarks.has(mark) || (usual && !isGroup);
    if (isGroup === isDecimal) return NaN;
    return Number(`${sign ? "-" : ""}${whole}${isDecimal ? "." : ""}${rest}`);
  }

  #plain(text: string): number {
    if (text.includes(".")) this.#decimalMarks.add(".");
    else if (text.includes(",")) this.#decimalMarks.add(",");
    return Number(text.replace(",", "."));
  }
}
