import { z } from "zod";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { MAX_SENSORS } from "../../mqtt/topics/robot.ts";
import { analoguePin, digitalPin } from "../firmata/pins.ts";
import { type LinkAddress, linkAddress } from "../link/address.ts";
import { CHASSIS, type Chassis, onRim } from "./chassis.ts";

/** One side of an H-bridge. `dir` is high for forward, and `cdir` is its opposite. */
export interface MotorPins {
  readonly pwm: number;
  readonly dir: number;
  readonly cdir?: number;
  readonly reversed: boolean;
}

/** A home-built robot. */
export interface Build extends Omit<Chassis, "sensors" | "front_m"> {
  readonly left: MotorPins;
  readonly right: MotorPins;
  /** Their pins are analogue channels. */
  readonly sensors: readonly { readonly angle_deg: number; readonly proximity: number; readonly light?: number }[];
}

export type RobotConfig =
  & { readonly link: LinkAddress; readonly rate_hz: number }
  & ({ readonly model: keyof typeof CHASSIS } | { readonly model: "firmata"; readonly build: Build });

const motor = z.strictObject({
  pwm: digitalPin.describe("The pin that sets its speed."),
  dir: digitalPin.describe("The pin that is high for forward."),
  cdir: digitalPin.optional().describe("A pin that is low for forward, as an L298 needs."),
  reversed: z.boolean().default(false).describe("It is wired the other way round."),
});

const build = z.strictObject({
  left: motor.describe("The left motor."),
  right: motor.describe("The right motor."),
  radius_m: z.number().min(0.02).max(1).describe(
    "The radius of a circle around its body, from the middle of its axle.",
  ),
  wheel_base_m: z.number().min(0.02).max(2).describe("The distance from wheel to wheel."),
  top_m_s: z.number().min(0.01).max(3).describe("Its speed at full duty."),
  reference_m: z.number().min(0.005).max(1).default(0.1).describe(
    "Where white paper reads about half of a sensor's scale.",
  ),
  sensors: z.array(z.strictObject({
    angle_deg: z.number().min(-180).max(180).describe("Where it looks: 0 is ahead, and 90 is left."),
    proximity: analoguePin.describe("The pin of an infrared sensor, whose voltage rises as things come near."),
    light: analoguePin.optional().describe("The pin of a light sensor beside it, whose voltage rises with the light."),
  })).min(1).max(MAX_SENSORS).describe("Those on its rim."),
}).superRefine(({ left, right, sensors }, context) => {
  const pins = [...outputsOf({ left, right }), ...inputsOf({ sensors }).map((channel) => `A${channel}`)];
  const twice = pins.find((pin, i) => pins.indexOf(pin) < i);
  if (twice !== undefined) context.addIssue({ code: "custom", message: `pin ${twice} is used twice` });
});

export function robotConfig(): ConfigSchema<RobotConfig> {
  return z.strictObject({
    model: z.enum(["khepera", "koala", "e-puck", "firmata"]).describe("`firmata` is a home-built two-wheeler."),
    link: linkAddress,
    rate_hz: z.number().min(5).max(100).default(10).describe("Readings a second, if the line is fast enough."),
    build: build.optional().describe("For `firmata`: its motors, size and sensors."),
  }).superRefine(({ model, build }, context) => {
    if ((model === "firmata") === (build !== undefined)) return;
    const message = build
      ? "is only for the model firmata"
      : "firmata needs a build, with its motors, size and sensors";
    context.addIssue({ code: "custom", path: [build ? "build" : "model"], message });
  }) as ConfigSchema<RobotConfig>;
}

export function outputsOf({ left, right }: Pick<Build, "left" | "right">): number[] {
  return [left, right].flatMap(({ pwm, dir, cdir }) => cdir === undefined ? [pwm, dir] : [pwm, dir, cdir]);
}

export function inputsOf({ sensors }: Pick<Build, "sensors">): number[] {
  return sensors.flatMap(({ proximity, light }) => light === undefined ? [proximity] : [proximity, light]);
}

export function chassisOf(config: RobotConfig): Chassis {
  if (config.model !== "firmata") return CHASSIS[config.model];
  const { radius_m, sensors } = config.build;
  return { ...config.build, front_m: radius_m, sensors: onRim(radius_m, sensors.map(({ angle_deg }) => angle_deg)) };
}
