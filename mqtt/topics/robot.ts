import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

export const MAX_SENSORS = 16;
/** Then the wheels stop, which leaves 50 ms of the promised 300 for the order to reach them. */
export const WHEELS_LAST_MS = 250;

const each = <T>(item: z.ZodType<T>) => z.array(item).max(MAX_SENSORS).readonly();
const share = z.number().min(0).max(1);
const pose = { x_m: z.number(), y_m: z.number(), heading_rad: z.number().describe("Anticlockwise from x.") };
const wheels = { left_m_s: z.number(), right_m_s: z.number() };
const sensorNumber = z.int().min(0).max(MAX_SENSORS - 1);

export const SENSES = topic({
  channel: "senses",
  owner: "robot",
  kind: "stream",
  description: "What a robot senses, and where its wheels have taken it since its agent started.",
  schema: z.object({
    ...pose,
    ...wheels,
    left_m: z.number().describe("How far the wheel has rolled."),
    right_m: z.number(),
    proximity: each(share).describe("Each sensor's own reading, as a share of its full scale. Higher is nearer."),
    range_m: each(z.number().nullable()).describe("To white paper that would read so; `null` if nothing is in reach."),
    light: each(share).describe("The light on each sensor, from 0 in the dark to 1."),
    overridden: z.boolean().optional().describe("`drive` has the wheels."),
  }),
});
export type Senses = Payload<typeof SENSES>;

export const WHEELS = topic({
  channel: "wheels",
  owner: "any",
  kind: "stream",
  description: "How fast a robot's wheels should go. They stop when it has not come for 0.25 s.",
  schema: z.object({ robot: identifier.describe("Its agent."), ...wheels }),
});

/** A sensor reads `dark + near × (reference_m / range)^exponent`. */
export const response = z.object({
  dark: share.describe("Its reading with nothing in reach."),
  near: z.number().min(0).max(10).describe("What white paper at `reference_m` adds to that."),
  exponent: z.number().min(0.3).max(5).describe("How that falls with distance."),
});
export type Response = z.infer<typeof response>;

export const robotCalibration = z.object({
  wheel_base_m: z.number().min(0.01).max(2),
  left_scale: z.number().min(0.2).max(5).describe("How far the wheel really rolls, for each metre of its data sheet."),
  right_scale: z.number().min(0.2).max(5),
  responses: each(response),
});
export type RobotCalibration = z.infer<typeof robotCalibration>;

const body = z.object({
  model: z.string().max(40),
  radius_m: z.number().positive(),
  front_m: z.number().positive().describe("The distance from its axle to a wall that it touches head on."),
  top_m_s: z.number().positive(),
  step_m_s: z.number().positive().optional().describe("Its wheels go only at multiples of this, by the data sheet."),
  reference_m: z.number().positive().describe("The distance at which its sensors are compared."),
  sensors: each(z.object(pose)).describe("x is forward and y is left."),
  ...robotCalibration.shape,
  calibrated: z.boolean(),
});
export type Body = z.infer<typeof body>;

export const BODY = topic({
  channel: "body",
  owner: "robot",
  kind: "state",
  description: "A robot's shape, wheels and sensors.",
  schema: body,
});

export const DRIVE = command({
  channel: "drive",
  owner: "robot",
  description: "Takes the wheels from the brain for a moment, as a wizard does. Repeat it to go on.",
  schema: z.object({ ...wheels, for_s: z.number().min(0).max(2) }),
  reply: z.object({}),
});

export const CALIBRATE_ROBOT = command({
  channel: "calibrate-robot",
  owner: "robot",
  description: "Stores what was measured of a robot, and uses it from now on.",
  schema: robotCalibration,
  reply: z.object({ backup: z.string().optional().describe("Where the last calibration has been kept.") }),
});

export const REFLEXES = ["withdrawal", "boredom", "explore"] as const;
export const CONTROLLERS = ["grown", "braitenberg"] as const;

export const CRASH_BIN = 250;
export const CRASH_BINS = 60;

const nerves = z.object({
  robot: identifier,
  controller: z.enum(CONTROLLERS),
  plastic: z.boolean(),
  deprived: each(sensorNumber).describe("The sensors that it ignores, by the robot's numbers."),
  inputs: each(sensorNumber).describe("The six that it uses, from left to right."),
  iterations: z.int().describe("The iterations of growth."),
  reflex: z.enum(REFLEXES).optional().describe("The one that has the wheels."),
  crashes: z.array(z.int()).max(CRASH_BINS).describe(
    "Withdrawals in each of the last whole runs of 250 readings, oldest first.",
  ),
  activity: z.object({ inputs: each(share), sensory: each(share), motor: each(share) }),
  sensory: each(each(share)).describe("For each sensory neuron, each input's share of its synapses."),
  motor: each(each(share)).describe(
    "Each sensory neuron's share of the synapses of the neurons that slow the right wheel and the left.",
  ),
});
export type Nerves = z.infer<typeof nerves>;

export const NERVES = topic({
  channel: "nerves",
  owner: "avoidance",
  kind: "stream",
  description: "The state of a robot's grown nervous system, at each reading.",
  schema: nerves,
});

export const TEND = command({
  channel: "tend",
  owner: "avoidance",
  description: "Experiments on a robot's nervous system. What is left out stays as it is.",
  schema: z.object({
    deprived: each(sensorNumber).optional().describe("The sensors to ignore, by the robot's numbers."),
    plastic: z.boolean().optional(),
    controller: z.enum(CONTROLLERS).optional(),
    regrow: z.boolean().optional().describe("Starts again from disordered synapses."),
  }),
  reply: z.object({}),
});

const ROBOT_FAULTS = ["garbage", "reset", "mute", "none"] as const;
export type RobotFault = typeof ROBOT_FAULTS[number];

export const WALLS = ["plain", "striped"] as const;
export type Walls = typeof WALLS[number];

export const ARENA = topic({
  channel: "arena",
  owner: "twin",
  kind: "stream",
  description:
    "Where each simulated robot really is, in a box of its own around the origin. For the console, not agents.",
  schema: z.object({
    robots: z.array(z.object({
      robot: identifier,
      ...pose,
      length_m: z.number().describe("The length of the box, along x."),
      width_m: z.number(),
      stripe_m: z.number().optional().describe("If its walls are striped."),
      round: z.boolean().optional(),
      partitions_m: z.array(z.tuple([z.number(), z.number(), z.number(), z.number()]).readonly()).readonly().optional()
        .describe("The inner walls of a maze, as x and y of one end and of the other."),
    })),
  }),
});

export const HANDLE_ROBOT = command({
  channel: "handle-robot",
  owner: "twin",
  description: "Moves, breaks or mends a simulated robot, and asks what someone beside it would see.",
  schema: z.object({
    robot: identifier.describe("Its agent."),
    place: z.object(pose).optional(),
    walls: z.enum(WALLS).optional().describe("Lines its box with other paper."),
    fault: z.enum(ROBOT_FAULTS).optional().describe("`garbage` is a burst of it; a `mute` robot still obeys."),
  }),
  reply: z.object({ ...pose, ...wheels, bumps: z.int().describe("How often it has touched a wall.") }),
});
