// Text measured in a terminal's cells, where an ideograph takes two and an accent none.
import stringWidth from "string-width";

const STYLES = { bold: 1, dim: 2, inverse: 7, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof STYLES;

const segmenter = new Intl.Segmenter();
const isPlain = (text: string): boolean => /^[ -~·…─▸▾\u2800-\u28ff]*$/.test(text);

export function widthOf(text: string): number {
  return isPlain(text) ? text.length : stringWidth(text);
}

/** The longest start of a text that fits. */
function head(text: string, width: number): string {
  if (isPlain(text)) return text.slice(0, width);
  let used = 0;
  for (const { segment, index } of segmenter.segment(text)) {
    used += widthOf(segment);
    if (used > width) return text.slice(0, index);
  }
  return text;
}

/** Exactly so wide: filled with spaces, or cut. */
export function fit(text: string, width: number): string {
  if (width <= 0) return "";
  const shown = head(text, width) === text ? text : `${head(text, width - 1)}…`;
  return shown + " ".repeat(Math.max(0, width - widthOf(shown)));
}

/** Broken into lines that fit. */
export function wrapped(text: string, width: number): string[] {
  const lines = [];
  do {
    lines.push(head(text, Math.max(2, width)) || text);
    text = text.slice(lines.at(-1)!.length);
  } while (text !== "");
  return lines;
}

/** The only source of escape sequences in a frame. Under NO_COLOR, emphasis stays. */
export function styled(style: Style | undefined, text: string): string {
  return style === undefined || (Deno.noColor && STYLES[style] >= 30) ? text : `\x1b[${STYLES[style]}m${text}\x1b[0m`;
}
