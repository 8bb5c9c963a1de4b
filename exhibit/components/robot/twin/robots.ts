import { rounded } from "../../../../core/arithmetic.ts";
import { InputError, quote } from "../../../../core/errors.ts";
import type { Pose } from "../../../../core/odometry.ts";
import { suggestion } from "../../../../core/spelling.ts";
import { FIRMATA_BAUD } from "../../../../edge/firmata/pins.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { overheadAgent } from "../../../../edge/overhead/agent.ts";
import { robotAgent } from "../../../../edge/robot/agent.ts";
import { CHASSIS } from "../../../../edge/robot/chassis.ts";
import { chassisOf, type RobotConfig } from "../../../../edge/robot/config.ts";
import { ROBOT_DEVICE } from "../../../../edge/robot/driver.ts";
import { DIALECTS } from "../../../../edge/robot/serial/dialects.ts";
import { ARENA, HANDLE_ROBOT, type Walls } from "../../../../mqtt/topics/robot.ts";
import { ARENA_RADIUS_M } from "../../../../mqtt/topics/trials.ts";
import { agentsOf } from "../../../site/site.ts";
import type { TwinContext } from "../../../twin/part.ts";
import { simulateRoom } from "../../../twin/room.ts";
import { simulateTissue } from "../../tissue/twin/dish.ts";
import { AmongVisitors } from "./among_visitors.ts";
import { INDIVIDUALS, RobotBody } from "./body.ts";
import { A4, Box, type BoxDesign, lined, OFFICE } from "./box.ts";
import { electronics } from "./electronics.ts";
import { firmataFirmware } from "./firmata_firmware.ts";
import { lineFirmware } from "./line_firmware.ts";
import { Maze } from "./maze.ts";
import { onCircle } from "./office.ts";
import { RoundArena } from "./round_arena.ts";

export interface PenConfig {
  readonly individual: keyof typeof INDIVIDUALS;
  readonly walls: Walls;
  readonly maze: boolean;
}

export interface Pens {
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  /** Where the first Koala is now. */
  readonly koala?: () => Pose;
  /** The robot that an overhead camera sees, brought up to the present. */
  readonly overseen?: () => RobotBody;
}

const ARENA_PERIOD_MS = 50;

function boxFor(config: RobotConfig, { walls }: PenConfig): BoxDesign {
  if (config.model === "koala") return OFFICE;
  // Another robot's box is to it as A4 is to a Khepera.
  const scale = chassisOf(config).radius_m / CHASSIS.khepera.radius_m;
  return lined({ length_m: scale * A4.length_m, width_m: scale * A4.width_m }, walls);
}

/** Puts each of the site's simulated robots in a box of its own, but the first among the lamps or in the room if it can. */
export async function simulateRobots(pen: PenConfig, context: TwinContext): Promise<Pens> {
  const { bus, clock, site } = context;
  const room = await context.part(simulateRoom);
  const lamps = (await context.part(simulateTissue))?.lamps;
  const simulated = agentsOf(site, robotAgent).filter(({ config }) => config.link.scheme === "twin");
  const robots = new Map(simulated.map(({ id, config }, i) => {
    const random = context.random.fork(`robots/${id}`);
    const { gains, scales } = INDIVIDUALS[pen.individual];
    const individual = { scales, gains: config.model === "khepera" ? gains : [] };
    const radius_m = agentsOf(site, overheadAgent)[0]?.config.arena.radius_m ?? ARENA_RADIUS_M;
    const maze = pen.maze ? new Maze(chassisOf(config).radius_m) : undefined;
    const shared = i > 0 ? undefined : lamps ? new RoundArena(radius_m, lamps) : room && new AmongVisitors(room);
    const box = shared ?? maze ?? new Box(boxFor(config, pen));
    const real = new RobotBody(chassisOf(config), individual, box, random);
    if (box.design === OFFICE) real.pose = onCircle(0);
    if (box === maze) real.pose = maze.entrance;
    let moved_ms = clock.now_ms();
    const body = (): RobotBody => {
      real.step((clock.now_ms() - moved_ms) / 1000);
      moved_ms = clock.now_ms();
      return real;
    };
    const [firmware, byte_ms] = config.model === "firmata"
      ? [firmataFirmware(config.build), 10_000 / FIRMATA_BAUD]
      : [lineFirmware(config.model), 1000 * (9 + DIALECTS[config.model].stop_bits) / DIALECTS[config.model].baud];
    return [id, { body, ...electronics(firmware, { body, clock, random, byte_ms }) }];
  }));

  bus.serve(HANDLE_ROBOT, ({ robot: name, place, walls, fault }) => {
    const robot = robots.get(name);
    if (!robot) {
      throw new InputError(`there is no simulated robot ${quote(name)}${suggestion(name, [...robots.keys()])}`);
    }
    const body = robot.body();
    if (place) body.pose = body.box.confine(place, body.chassis.front_m);
    if (walls) body.box.design = lined(body.box.design, walls);
    if (fault) robot.inflict(fault);
    return { ...body.pose, ...body.ordered, bumps: body.bumps };
  });
  if (robots.size > 0) {
    clock.every(ARENA_PERIOD_MS, () => {
      bus.publish(ARENA, { robots: Array.from(robots, ([robot, { body }]) => placeOf(robot, body())) });
    });
  }
  const koala = simulated.find(({ config }) => config.model === "koala");
  return {
    devices: new Map(Array.from(robots, ([id, { device }]) => [`${id}/${ROBOT_DEVICE}`, device])),
    overseen: robots.get(simulated[0]?.id)?.body,
    koala: koala && (() => robots.get(koala.id)!.body().pose),
  };
}

/** Where a robot is and what it is in, as the `arena` topic says it. */
function placeOf(robot: string, { pose: { x_m, y_m, heading_rad }, box }: RobotBody) {
  return {
    robot,
    x_m: rounded(x_m, 4),
    y_m: rounded(y_m, 4),
    heading_rad: rounded(heading_rad, 3),
    ...box.design,
  };
}
