import { clamp, rounded } from "../../core/arithmetic.ts";
import { wrapped } from "../../core/odometry.ts";
import type { Intent } from "../../mqtt/topics/avatar.ts";
import { ACTING } from "../../mqtt/topics/workspace.ts";
import type { Desires } from "./workspace.ts";

/** From the game to the motor layers, as measured with a sweeping target. A bearing that comes out is from where the avatar looked that long ago. */
const LAG_MS = 280;
/** The share of what is left to turn that is turned in each period. */
const TURN_SHARE = 0.5;
/** Rounded, π itself would pass π. */
const MAX_ANGLE_RAD = 3.141;

/** The motor modules of Fountas (2011), section 3.3: each desire becomes its own command, and none looks at another. */
export class Motors {
  readonly #headings: { t_ms: number; heading_rad: number }[] = [];

  /** `t_ms` is in the network's own time. */
  intent(desires: Desires, heading_rad: number, t_ms: number): Omit<Intent, "avatar"> {
    this.#headings.push({ t_ms, heading_rad });
    while (this.#headings[1]?.t_ms <= t_ms - LAG_MS) this.#headings.shift();
    const now = (bearing_rad: number): number => wrapped(this.#headings[0].heading_rad + bearing_rad - heading_rad);
    const sent = (bearing_rad: number): number => clamp(rounded(bearing_rad, 3), -MAX_ANGLE_RAD, MAX_ANGLE_RAD);
    const { view, motion, moving, firing, jumping } = desires;
    return {
      turn_rad: view === undefined ? 0 : sent(TURN_SHARE * now(view)),
      motion_rad: motion === undefined || moving < ACTING ? undefined : sent(now(motion)),
      firing: firing >= ACTING,
      jumping: jumping >= ACTING,
      looking: (["enemy", "vial", "item"] as const).find((what) => desires[`look-${what}`] >= ACTING),
    };
  }
}
