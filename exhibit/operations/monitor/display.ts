// A payload for people to read. All that leaves here is of bounded length, and has been made `visible`.
import type { Contract } from "./contract.ts";
import { sizeText } from "./figures.ts";
import type { StoredMessage } from "./history.ts";
import { type Content, read } from "./reading.ts";
import { hex, hexDump, visible } from "./text.ts";

const PREVIEW = { characters: 160, bytes: 640, hex_bytes: 32, frame_bytes: 16_384 };
const BODY = { lines: 400, characters: 20_000, hex_bytes: 1024 };
/** The columns beside a preview say as much. */
const STAMP = /^\{("(seq|t_ms|epoch)":[\d.]+,)+/;
/** A list of plain values, as `JSON.stringify` spreads it over lines. No string holds a line feed there. */
const SPREAD_LIST = /\[\n((?: *[^\s"[{\]][^\n]*\n)+) *\]/g;

/** The start of a payload, on one line. */
export function preview({ bytes, size }: StoredMessage, contract?: Contract): string {
  const isFrame = contract !== undefined && "binary" in contract.declared;
  const start = bytes.subarray(0, isFrame ? PREVIEW.frame_bytes : PREVIEW.bytes);
  const { content } = read(start, isFrame ? contract : undefined, size);
  const text = content.form === "frame" ? frameJson(content.value) : "text" in content ? content.text : undefined;
  if (text === undefined) {
    return size === 0 ? "(empty)" : hex(bytes.subarray(0, PREVIEW.hex_bytes)) + (size > PREVIEW.hex_bytes ? " …" : "");
  }
  return visible((contract ? text.replace(STAMP, "{") : text).replace(/\r?\n\s*/g, " "), PREVIEW.characters);
}

/** A payload in lines: JSON and frames laid out, text as it is, and anything else as a hex dump. */
export function body(content: Content, { bytes, size }: StoredMessage): string[] {
  const more = `… and more: ${sizeText(size)} in all`;
  const text = laidOut(content);
  if (text === undefined) {
    return [
      ...hexDump(bytes.subarray(0, BODY.hex_bytes)),
      ...size > Math.min(BODY.hex_bytes, bytes.length) ? [more] : [],
    ];
  }
  const lines = text.slice(0, BODY.characters).split(/\r?\n/);
  const isCut = size > bytes.length || text.length > BODY.characters || lines.length > BODY.lines;
  return [...lines.slice(0, BODY.lines).map((line) => visible(line, BODY.characters)), ...isCut ? [more] : []];
}

export function frameJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, (_key, part) => ArrayBuffer.isView(part) ? [...part as Uint8Array] : part, indent);
}

function laidOut(content: Content): string | undefined {
  if (content.form !== "json" && content.form !== "frame") return "text" in content ? content.text : undefined;
  const spread = content.form === "json"
    ? JSON.stringify(asWritten(content.text), null, 2)
    : frameJson(content.value, 2);
  return spread.slice(0, 10 * BODY.characters)
    .replace(SPREAD_LIST, (_, items: string) => `[${items.trim().replace(/\n */g, " ")}]`);
}

/** Keeps each number's own digits, which a 64-bit id would lose as a double. */
function asWritten(json: string): unknown {
  const { rawJSON } = JSON as unknown as { rawJSON(text: string): object };
  return JSON.parse(
    json,
    (_key, value, context?: { source: string }) => typeof value === "number" ? rawJSON(context!.source) : value,
  );
}
