import type { Plot } from "../detail.ts";
import { numberText, shareOf, spanText } from "../figures.ts";
import { fit } from "./cells.ts";

const BRAILLE = 0x2800;
/** The bit of each of a Braille cell's dots, by column and by row from the top. */
const DOTS = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];

/** A plot against time in so many lines of text, of which the first is its title. */
export function chart({ label, points }: Plot, width: number, height: number): string[] {
  const values = points.flatMap(([, value]) => value ?? []);
  if (values.length === 0) return [fit(`${label}: no message has it`, width)];
  const low = Math.min(...values);
  const high = Math.max(...values);
  const from_ms = points[0][0];
  const span_ms = points.at(-1)![0] - points[0][0];
  const title = fit(
    `${label} = ${numberText(values.at(-1)!)}${span_ms > 0 ? `, over ${spanText(span_ms)}` : ""}`,
    width,
  );
  const top = numberText(high);
  const bottom = numberText(low);
  const margin = Math.max(top.length, bottom.length);
  const columns = width - margin - 2;
  const rows = height - 1;
  if (columns < 2 || rows < 2) return [title];

  const cells = Array.from({ length: rows }, () => new Array<number>(columns).fill(BRAILLE));
  let last: readonly [number, number] | undefined;
  for (const [at_ms, value] of points) {
    if (value === null) {
      last = undefined;
      continue;
    }
    const x = shareOf(at_ms, from_ms, from_ms + span_ms) * (2 * columns - 1);
    const y = (1 - shareOf(value, low, high)) * (4 * rows - 1);
    const [x0, y0] = last ?? [x, y];
    const steps = Math.ceil(Math.max(1, Math.abs(x - x0), Math.abs(y - y0)));
    for (let step = 0; step <= steps; step++) {
      const dotX = Math.round(x0 + (x - x0) * step / steps);
      const dotY = Math.round(y0 + (y - y0) * step / steps);
      cells[dotY >> 2][dotX >> 1] |= DOTS[dotX & 1][dotY & 3];
    }
    last = [x, y];
  }
  const scale = (row: number): string => (row === 0 ? top : row === rows - 1 ? bottom : "").padStart(margin);
  return [title, ...cells.map((row, i) => `${scale(i)} │${String.fromCharCode(...row)}`)];
}
