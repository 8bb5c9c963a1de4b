// Places on the screen are in turns: from 0, beyond the top of the floor's plan, clockwise to 1. To someone who stands
// inside, that is from left to right.
import { InputError, quote } from "../../../../core/errors.ts";

/** Each kiosk is one of the console's pages, and some must be left for the operators. */
export const MAX_PARTS = 90;
/** A window is no wider than this, and no nearer than this to the next. */
export const WINDOW_TURNS = 1 / 12;

/** The part of the circle that one display shows. */
export interface Arc {
  readonly from: number;
  readonly span: number;
}

export function wrapped(turn: number): number {
  return turn - Math.floor(turn);
}

/** The shorter way from one place to another, from -0.5 to 0.5. */
export function wayTo(from: number, to: number): number {
  return wrapped(to - from + 0.5) - 0.5;
}

/** The place that lies in a direction, given anticlockwise from the x axis. */
export function turnOf(bearing_rad: number): number {
  return wrapped(0.25 - bearing_rad / (2 * Math.PI));
}

/** What a kiosk's address asks for. Throws an `InputError` that says what is wrong with it. */
export function arcOf(query: URLSearchParams): Arc {
  const refuse = (cause: string): never => {
    throw new InputError(`${cause}. The second of six kiosks has the address screen?part=2&of=6`);
  };
  const read = (key: string, least: number, most: number, absent: number): number => {
    const [text = String(absent), again] = query.getAll(key);
    if (again !== undefined) refuse(`"${key}" is given twice`);
    const value = /^-?\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    return refuse(`"${key}" must be a whole number from ${least} to ${most}, not ${quote(text)}`);
  };
  const stranger = [...query.keys()].find((key) => !["part", "of", "from_deg"].includes(key));
  if (stranger !== undefined) refuse(`The screen takes "part", "of" and "from_deg", not ${quote(stranger)}`);
  if (query.has("part") !== query.has("of")) refuse(`"part" and "of" go together`);
  const parts = read("of", 1, MAX_PARTS, 1);
  return {
    from: wrapped(read("from_deg", -360, 360, 0) / 360 + (read("part", 1, parts, 1) - 1) / parts),
    span: 1 / parts,
  };
}
