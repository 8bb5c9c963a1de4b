import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import type { TimetableContext } from "../../../mqtt/timetable.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { BODY, type Body, SENSES, WHEELS } from "../../../mqtt/topics/robot.ts";
import {
  eachSide,
  FIRING,
  PREPARATION,
  type Sided,
  STIMULUS,
  type TissueCalibration,
} from "../../../mqtt/topics/tissue.ts";
import { CONDITIONS, type Conditions, COUPLING } from "../../../mqtt/topics/trials.ts";
import { peerOf, robotKey } from "../pilot.ts";

interface InterfaceConfig {
  readonly robot?: string;
  readonly tissue?: string;
  readonly gain_hz: number;
  readonly dark: number;
  readonly speed_m_s: number;
}

const CONDITIONS_LAST_MS = 500;
/** A sensor counts most at `best`, half as much at `width` from there, and not at all beyond `rear`. */
const WEIGHTING_DEG = { best: 45, width: 45, rear: 100 };
/** The rates that are assumed until the tissue has been calibrated. */
const UNMEASURED: Pick<TissueCalibration, "resting_hz" | "evoked_hz"> = { resting_hz: [0, 0], evoked_hz: [135, 135] };

/** For the left side and the right, each light sensor's weight. A side's add up to 1. */
export function weightsOf({ sensors }: Pick<Body, "sensors">): Sided<number[]> {
  const { best, width, rear } = WEIGHTING_DEG;
  return eachSide((side) => {
    const weights = sensors.map(({ y_m, heading_rad }) => {
      const sign = side === 0 ? 1 : -1;
      const angle_deg = Math.abs(heading_rad) / RADIANS_PER_DEGREE;
      return sign * y_m >= 0 && angle_deg <= rear ? 2 ** -(((angle_deg - best) / width) ** 2) : 0;
    });
    const sum = weights.reduce((a, b) => a + b, 0);
    return weights.map((weight) => weight && weight / sum);
  });
}

/** The neuro-robotic interface of Reger and others (2000), figure 1. */
export const interfaceAgent: AgentKind<InterfaceConfig, TimetableContext> = {
  kind: "interface",
  description: "Turns a robot's light sensors into stimulus rates, and the tissue's firing into wheel speeds.",
  isBrain: true,
  absence: "The tissue is not stimulated, and its robot stands still.",
  hears: () => [SENSES, FIRING],
  config: () =>
    z.strictObject({
      robot: robotKey,
      tissue: identifier.optional().describe("The tissue agent. Default: the site's first."),
      gain_hz: z.number().min(0).max(10_000).default(80).describe(
        "The stimulus for sensors at full scale, before the cap.",
      ),
      dark: z.number().min(0).max(0.9).default(0.02).describe("A light reading up to this is the room's."),
      speed_m_s: z.number().min(0).max(1).default(0.04).describe("The speed of both wheels, with 20 Hz on both sides."),
    }),

  start({ gain_hz, dark, speed_m_s, ...named }, context) {
    const { bus, clock } = context;
    const [robot, tissue] = (["robot", "tissue"] as const).map((kind) => peerOf(kind, named[kind], context));
    let weights: Sided<number[]> = [[], []];
    let measured: typeof UNMEASURED = UNMEASURED;
    let spike_m: Sided = [0, 0];
    let steps_m_s = [0, 0];
    const owed_m_s = [0, 0];
    let latest: { conditions: Conditions; at_ms: number } | undefined;
    const conditions = (): Conditions | undefined =>
      latest && clock.now_ms() - latest.at_ms < CONDITIONS_LAST_MS ? latest.conditions : undefined;

    bus.subscribe(CONDITIONS, (conditions) => latest = { conditions, at_ms: clock.now_ms() });
    bus.subscribe(BODY, (body, { agent }) => {
      if (agent !== robot) return;
      weights = weightsOf(body);
      steps_m_s = [body.left_scale, body.right_scale].map((scale) => scale * (body.step_m_s ?? 0));
    });
    bus.subscribe(PREPARATION, ({ calibration }, { agent }) => {
      if (agent !== tissue) return;
      measured = calibration ?? UNMEASURED;
      spike_m = eachSide((side) => speed_m_s / measured.evoked_hz[side]);
      bus.publish(COUPLING, { spike_m });
    });

    bus.subscribe(SENSES, ({ light }, { agent }) => {
      const now = conditions();
      if (agent !== robot || now === undefined) return;
      const rates_hz = eachSide((side) => {
        const lit = weights[side].reduce((sum, weight, i) => sum + weight * Math.max(0, (light[i] ?? 0) - dark), 0);
        return now.lamp ? rounded(gain_hz * now.gains[side] * lit, 2) : 0;
      });
      bus.publish(STIMULUS, { tissue, rates_hz, lamp: now.lamp });
    });

    bus.subscribe(FIRING, ({ rates_hz }, { agent }) => {
      const now = conditions();
      if (agent !== tissue || !now?.driving) return;
      const [left_m_s, right_m_s] = eachSide((wheel) => {
        const side = now.mode === "direct" ? wheel : 1 - wheel;
        const wanted_m_s = owed_m_s[wheel] + spike_m[side] * Math.max(0, rates_hz[side] - measured.resting_hz[side]);
        // A Khepera would round a slow wheel down to nothing, so what rounding takes is given back in the next order.
        const given_m_s = steps_m_s[wheel] * Math.round(wanted_m_s / steps_m_s[wheel]);
        owed_m_s[wheel] = wanted_m_s - given_m_s || 0;
        return rounded(wanted_m_s - owed_m_s[wheel], 4);
      });
      bus.publish(WHEELS, { robot, left_m_s, right_m_s });
    });
  },
};
