import { causeOf, InputError } from "./errors.ts";
import { noteInput } from "./inputs.ts";

const MEGABYTE = 1024 * 1024;
const SLICE = 65_536;
/** The first bytes of a ZIP archive, such as an .xlsx file, and of an .xls file. */
const WORKBOOK_MARKS = [[0x50, 0x4b, 0x03, 0x04], [0xd0, 0xcf, 0x11, 0xe0]];
/** Four accented letters or signs in a row, which are no ruled line. Cyrillic, Greek or Chinese look so in Windows-1252. */
const GARBLED = /(\P{ASCII})(?!\1)\P{ASCII}{3}/u;

/** Reads a user's text file, however it was saved, with `\n` for every line end. */
export async function readText(file: string, { max_mb }: { max_mb: number }): Promise<string> {
  return await decodeText(await readBytes(file, { max_mb }), file);
}

/** Reads a user's file whole, unless it is larger than the limit. */
export async function readBytes(file: string, { max_mb }: { max_mb: number }): Promise<Uint8Array> {
  noteInput(file);
  const bytes = await readUpTo(file, max_mb * MEGABYTE).catch((error) => {
    throw new InputError({ file, message: `cannot read it: ${causeOf(error)}` });
  });
  if (bytes === undefined) throw new InputError({ file, message: `is larger than the limit of ${max_mb} MB` });
  return bytes;
}

async function readUpTo(file: string, max_bytes: number): Promise<Uint8Array | undefined> {
  using handle = await Deno.open(file);
  const { size } = await handle.stat();
  let room = new ArrayBuffer(0);
  let filled = 0;
  // The size is counted as well as asked for, because pipes and devices report none.
  while (Math.max(size, filled) <= max_bytes) {
    if (filled === room.byteLength) room = room.transfer(Math.min(max_bytes, Math.max(size, 2 * filled, SLICE)) + 1);
    const count = await handle.read(new Uint8Array(room, filled));
    if (count === null) return new Uint8Array(room.transfer(filled));
    filled += count;
  }
}

/** The text of a user's file, with `\n` for every line end. A file that is not text is refused. */
export async function decodeText(bytes: Uint8Array, file: string): Promise<string> {
  if (WORKBOOK_MARKS.some((mark) => startsWith(bytes, mark))) {
    throw new InputError({ file, message: "is a workbook or an archive, not text; save it as CSV or plain text" });
  }
  // The detector takes 70 MB, which only a process that reads a user's file should pay.
  const { decode } = await import("./encoding.ts");
  const decoded = decode(bytes);
  // DOS programs end a file with Ctrl-Z.
  const text = withPlainLineEnds(decoded.text).replace(/\cZ\n?$/, "");
  if (text.includes("\0")) throw new InputError({ file, message: "holds binary data, not text" });
  const garbled = decoded.isUnicode ? -1 : text.search(GARBLED);
  if (garbled >= 0) {
    const line = text.slice(0, garbled).split("\n").length;
    throw new InputError({ file, line, message: "is in a code page other than Windows-1252; save it as UTF-8" });
  }
  // Text copied from a web page may keep its Markdown fence. The first line is emptied, so that line numbers hold.
  const fenced = /^```\w*\n/.test(text) && /\n``` *$/.test(text.trimEnd().slice(-10));
  return fenced ? text.slice(text.indexOf("\n"), text.lastIndexOf("```")) : text;
}

/**
 * Turns every line end into `\n`, and drops the byte-order marks that joining two files leaves in the middle. It works a
 * slice at a time, since replacing takes many times the room of each match.
 */
function withPlainLineEnds(text: string): string {
  if (!/[\r\ufeff]/.test(text)) return text;
  const slices: string[] = [];
  for (let at = 0, end = 0; at < text.length; at = end) {
    end = at + SLICE;
    if (text[end - 1] === "\r") end += /^\r?\n?/.exec(text.slice(end, end + 2))![0].length;
    slices.push(text.slice(at, end).split("\ufeff").join("").split(/\r\r?\n?/).join("\n"));
  }
  return slices.join("");
}

function startsWith(bytes: Uint8Array, mark: readonly number[]): boolean {
  return mark.every((byte, i) => bytes[i] === byte);
}
