/** Controls steer a terminal. Format characters reorder or hide what stands beside them. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
/** Combining marks take no width, so a long pile of them would cover other lines. */
const PILED = /(?<=\p{M}{4})\p{M}/gu;
const DUMP_COLUMNS = 16;

/** A stranger's text as one line that can steer nothing, cut to about so many characters. */
export function visible(text: string, longest: number): string {
  const shown = text.slice(0, longest).replace(UNSAFE, spelt).replace(PILED, spelt);
  return text.length > longest ? `${shown}…` : shown;
}

function spelt(character: string): string {
  const code = character.codePointAt(0)!;
  return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
}

/** JSON of the same meaning, on one line that is safe to print. */
export function inertJson(json: string): string {
  // JSON allows these three only between its tokens, and the others only inside strings.
  return json.replace(
    UNSAFE,
    (character) =>
      "\n\r\t".includes(character)
        ? " "
        : character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`).join(""),
  );
}

export function hex(bytes: Uint8Array): string {
  return bytes.toHex().replace(/..(?!$)/g, "$& ");
}

/** Lines of offset, bytes and their ASCII, as `hexdump -C` has them. */
export function hexDump(bytes: Uint8Array): string[] {
  return Array.from({ length: Math.ceil(bytes.length / DUMP_COLUMNS) }, (_, line) => {
    const row = bytes.subarray(DUMP_COLUMNS * line, DUMP_COLUMNS * (line + 1));
    const ascii = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    return `${(DUMP_COLUMNS * line).toString(16).padStart(4, "0")}  ${hex(row).padEnd(3 * DUMP_COLUMNS)} ${ascii}`;
  });
}
