import { z } from "zod";
import { rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import type { Wheels } from "../../core/odometry.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { identifier } from "../../mqtt/topic.ts";
import { BODY, type Body, SENSES, type Senses, WHEELS } from "../../mqtt/topics/robot.ts";

/** A longer gap between readings was a pause, and not a step. */
const MAX_STEP_S = 0.25;

export const robotKey: z.ZodOptional<z.ZodString> = identifier.optional()
  .describe("The robot agent that it steers. Default: the site's first.");

/** The agent of a kind that a config names, or else the site's first. */
export function peerOf(kind: string, named: string | undefined, { id, peers }: TimetableContext): string {
  const peer = peers(kind).find((each) => each === (named ?? each));
  if (peer === undefined) throw new InputError(`${id} needs a ${kind} agent${named ? ` called ${named}` : ""}`);
  return peer;
}

/** Answers each of a robot's readings with its wheels' speeds, unless the site is closed or a wizard has the robot. */
export function pilot(
  robot: string,
  context: TimetableContext,
  steer: (senses: Senses, body: Body, dt_s: number) => Wheels | undefined,
): void {
  const { bus } = context;
  const timetable = new Timetable(context, [robot]);
  let body: Body | undefined = undefined;
  let last_ms: number = -Infinity;
  bus.subscribe(BODY, (state, { agent }) => {
    if (agent === robot) body = state;
  });
  bus.subscribe(SENSES, (senses, origin) => {
    if (origin.agent !== robot || body === undefined || senses.overridden || timetable.phase !== "open") return;
    if (senses.proximity.length !== body.sensors.length) return bus.reject(SENSES, origin, "it is of another body");
    const wheels = steer(senses, body, Math.max(0, Math.min(MAX_STEP_S, (origin.t_ms - last_ms) / 1000)));
    last_ms = origin.t_ms;
    if (wheels) {
      bus.publish(WHEELS, { robot, left_m_s: rounded(wheels.left_m_s, 4), right_m_s: rounded(wheels.right_m_s, 4) });
    }
  });
}
