import type { Steer } from "../../mqtt/topics/wizard.ts";

export const TYPED_NUDGE_HINT = "type degrees: pan 2.5, tilt -1";
export const PAD_HINT = `[← →] pan  [↑ ↓] tilt  [Page Up, Page Down] step size  or ${TYPED_NUDGE_HINT}`;

const STEPS_DEG = [0.1, 0.3, 1, 3, 10];
const ARROWS = new Map([["left", [-1, 0]], ["right", [1, 0]], ["up", [0, 1]], ["down", [0, -1]]]);

/** Steers a beam from a keyboard. */
export class ArrowKeys {
  #step = STEPS_DEG.indexOf(1);

  /** A nudge, or something to tell the operator, or nothing for another key. */
  press(key = ""): Steer | string | undefined {
    const arrow = ARROWS.get(key)?.map((sign) => sign * STEPS_DEG[this.#step]);
    if (arrow) return { action: "nudge", pan_deg: arrow[0], tilt_deg: arrow[1] };
    if (key !== "pageup" && key !== "pagedown") return undefined;
    const step = this.#step + (key === "pageup" ? 1 : -1);
    if (step in STEPS_DEG) this.#step = step;
    return `Each step is ${STEPS_DEG[this.#step]}°.`;
  }
}

/** Reads a line such as `pan -2.5`. */
export function typedNudge(line: string): Steer | undefined {
  const [, axis, degrees] = /^(pan|tilt) *([+-]?\d+(?:[.,]\d+)?)°?$/.exec(line) ?? [];
  return axis ? { action: "nudge", [`${axis}_deg`]: Number(degrees.replace(",", ".")) } : undefined;
}
