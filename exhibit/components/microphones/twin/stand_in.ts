import { rounded } from "../../../../core/arithmetic.ts";
import type { Vector } from "../../../../core/vector.ts";
import type { AgentContext } from "../../../../mqtt/agent.ts";
import { SOUND } from "../../../../mqtt/topics/microphones.ts";
import type { Air } from "./acoustics.ts";
import { FALSE_ALARMS } from "./false_alarms.ts";

/**
 * What the microphones agent makes of each kind of sound in Ada's hall with 25 visitors, as `deno task bench stand-in`
 * measures it: the share that it recognises, of those the shares that it places and that it places over 1 m away, and
 * the median error of the rest.
 */
export const STAND_IN: Readonly<
  Record<string, { found: number; placed: number; astray: number; error_m: number; late_ms: number }>
> = {
  clap: { found: 1, placed: 1, astray: 0, error_m: 0.02, late_ms: 100 },
  whistle: { found: 0.98, placed: 0.82, astray: 0.09, error_m: 0.04, late_ms: 390 },
  speech: { found: 1, placed: 0.94, astray: 0.01, error_m: 0.04, late_ms: 600 },
  ada: { found: 0.67, placed: 0.99, astray: 0, error_m: 0.05, late_ms: 930 },
};

/** The median of the distance of a point that is Gaussian on two axes, in standard deviations. */
const RAYLEIGH_MEDIAN = 1.177;
const ASTRAY_M = 3;
/** Among the room's own drums this share of claps is still heard, as `deno task bench own-claps` measures it. */
const AMONG_DRUMS = { heard: 0.8, within_ms: 300 };

/** A false alarm is a near thing, and a faint one. */
const MISTAKEN = { confidence: 0.6, level_db: -35, late_ms: 100 };

/** Says what the microphones would have heard, with their errors and false alarms, and without their cost. */
export function standIn({ bus, clock, time, random: parent }: AgentContext): Air {
  const random = parent.fork("stand-in");
  const mistakes = parent.fork("false alarms");
  let struck_ms = -Infinity;

  function mistake(kind: string, [x_m, y_m]: Vector): void {
    const { confidence, level_db, late_ms } = MISTAKEN;
    for (const { made, heard, share, placed } of FALSE_ALARMS) {
      if (made !== kind || !mistakes.chance(share)) continue;
      const where = mistakes.chance(placed) && { x_m: rounded(x_m, 3), y_m: rounded(y_m, 3) };
      const t_ms = time.now_ms();
      clock.after(late_ms, () => bus.publish(SOUND, { kind: heard, confidence, level_db, ...where }, t_ms));
    }
  }

  return {
    devices: new Map(),
    step() {},
    strike() {
      struck_ms = clock.now_ms();
    },
    carry(kind, place) {
      mistake(kind, place);
      if (!Object.hasOwn(STAND_IN, kind)) return;
      const { found, placed, astray, error_m, late_ms } = STAND_IN[kind];
      const isMasked = kind === "clap" && clock.now_ms() - struck_ms < AMONG_DRUMS.within_ms;
      if (!random.chance(found * (isMasked ? AMONG_DRUMS.heard : 1))) return;
      const deviation_m = random.chance(astray) ? ASTRAY_M : error_m / RAYLEIGH_MEDIAN;
      const [x_m, y_m] = place.map((part) => rounded(random.normal(part, deviation_m), 3));
      const sound = { kind, confidence: found, level_db: -25, ...random.chance(placed) && { x_m, y_m } };
      const t_ms = time.now_ms();
      clock.after(late_ms, () => bus.publish(SOUND, sound, t_ms));
    },
  };
}
