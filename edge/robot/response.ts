import type { Response } from "../../mqtt/topics/robot.ts";

/** A fit to the Khepera II's readings of white paper. Other infrared sensors have about this shape. */
export const USUAL_RESPONSE: Response = { dark: 0.05, near: 0.57, exponent: 1.45 };
/** A reading that is no more than this above `dark` is noise. */
const NOISE = 0.025;

/** The distance of white paper that would give this reading, or null if nothing is in reach. */
export function rangeOf(proximity: number, { dark, near, exponent }: Response, reference_m: number): number | null {
  return proximity - dark > NOISE && near > NOISE ? reference_m * (near / (proximity - dark)) ** (1 / exponent) : null;
}
