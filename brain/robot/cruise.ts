import { z } from "zod";
import { STILL } from "../../core/odometry.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import type { TimetableContext } from "../../mqtt/timetable.ts";
import { SENSES } from "../../mqtt/topics/robot.ts";
import { peerOf, pilot, robotKey } from "./pilot.ts";

interface CruiseConfig {
  readonly robot?: string;
  readonly speed_m_s: number;
  readonly diameter_m: number;
}

export const CRUISE = { speed_m_s: 0.15, diameter_m: 1 };
/** It waits for what is nearer than this many of its sensors' reference distances, and less than 60° from ahead. */
const IN_THE_WAY = { references: 2, angle_rad: Math.PI / 3 };

export const cruiseAgent: AgentKind<CruiseConfig, TimetableContext> = {
  kind: "cruise",
  description: "Drives a robot round a circle, anticlockwise, and waits while something is in its way.",
  isBrain: true,
  absence: "The robot stands still.",
  hears: () => [SENSES],
  config: () =>
    z.strictObject({
      robot: robotKey,
      speed_m_s: z.number().min(0).max(1).default(CRUISE.speed_m_s).describe("The speed along the circle."),
      diameter_m: z.number().min(0.05).max(100).default(CRUISE.diameter_m).describe("The diameter of the circle."),
    }),

  start({ robot, speed_m_s, diameter_m }, context) {
    pilot(peerOf("robot", robot, context), context, ({ range_m }, { sensors, reference_m, wheel_base_m }) => {
      const isBlocked = sensors.some(({ heading_rad }, i) =>
        Math.abs(heading_rad) < IN_THE_WAY.angle_rad && (range_m[i] ?? Infinity) < IN_THE_WAY.references * reference_m
      );
      const turn = wheel_base_m / diameter_m;
      return isBlocked ? STILL : { left_m_s: speed_m_s * (1 - turn), right_m_s: speed_m_s * (1 + turn) };
    });
  },
};
