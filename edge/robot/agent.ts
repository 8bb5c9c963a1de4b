import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { BODY, CALIBRATE_ROBOT, DRIVE, robotCalibration, SENSES, WHEELS } from "../../mqtt/topics/robot.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import { chassisOf, type RobotConfig, robotConfig } from "./config.ts";
import type { Driver, DriverSetting } from "./driver.ts";
import { Helm } from "./helm.ts";
import { Robot } from "./robot.ts";
import { DIALECTS } from "./serial/dialects.ts";
import { SerialRobot } from "./serial/driver.ts";

export const CALIBRATION = {
  name: "calibration",
  version: 1,
  isIrreplaceable: true,
  schema: robotCalibration.extend({ model: z.string() }),
};
/** Long enough for an Arduino to restart. */
const SILENCE_S = 4;

export const robotAgent: AgentKind<RobotConfig, EdgeContext> = {
  kind: "robot",
  description: "Drives a Khepera, Koala, e-puck or home-built two-wheeler, and reads its wheels and sensors.",
  absence: "The robot stands still.",
  onTwin: (config) => ({ ...config, link: { scheme: "twin" } }),
  config: robotConfig,

  async start(config, context) {
    const { id, bus, clock, alerts } = context;
    const chassis = chassisOf(config);
    const robot = new Robot(config.model, chassis, await storedCalibration(config, context));
    const dialect = config.model === "firmata" ? undefined : DIALECTS[config.model];
    const announce = (): void =>
      bus.publish(BODY, { ...robot.body, step_m_s: dialect && dialect.pulse_m / dialect.tick_s });
    const counts = { readings: 0, damaged: 0, restarts: 0 };
    let silentCycles = 0;
    let linkFault: string | undefined;

    const driver = await openDriver(config, {
      context,
      reading(reading) {
        counts.readings++;
        silentCycles = 0;
        alerts.clear("robot");
        bus.publish(SENSES, { ...robot.sense(reading, clock.now_ms()), overridden: helm.isOverridden || undefined });
      },
      linked: (fault) => linkFault = fault,
      mishap: (kind) => counts[kind]++,
    });
    const helm: Helm = new Helm(clock, {
      drive: (wheels) => driver.drive(robot.order(wheels)),
      halt: () => driver.halt(),
    });
    const timetable = new Timetable(context);
    const repeatUnlessSteered = followWheels(helm, timetable, context);
    clock.every(1000 / config.rate_hz, () => {
      repeatUnlessSteered();
      driver.cycle();
      silentCycles++;
      if (silentCycles !== Math.ceil(SILENCE_S * config.rate_hz)) return;
      const [fault, remedy] = linkFault ? [`cannot be reached: ${linkFault}`, "Check its cable"] : driver.diagnose();
      alerts.raise(
        "robot",
        `The robot ${id} (${describeLink(config.link)}) ${fault}. It is not being steered. ${remedy}.`,
      );
    });

    bus.serve(DRIVE, ({ for_s, ...wheels }) => {
      timetable.requireOpen();
      helm.override(wheels, 1000 * for_s);
      return {};
    });
    serveCalibration(config, robot, announce, context);
    announce();
    context.report(() => [
      { name: "readings", label: "Readings", value: counts.readings },
      { name: "damaged", label: "Replies not understood", value: counts.damaged },
      { name: "robot_restarts", label: "Restarts of the robot", value: counts.restarts },
    ]);
  },
};

/** The stored calibration, unless it is of another robot, which raises an alert. */
async function storedCalibration(config: RobotConfig, { clock, store, alerts }: EdgeContext) {
  const stored = await clock.waitFor(store.load(CALIBRATION));
  if (stored === undefined) return undefined;
  if (stored.model === config.model && stored.responses.length === chassisOf(config).sensors.length) return stored;
  const effect = "It is not used, so distances and speeds are rough. Run: innervate calibrate robot";
  alerts.raise("calibration", `The stored calibration is of another robot (${stored.model}). ${effect}`);
}

function serveCalibration(config: RobotConfig, robot: Robot, announce: () => void, context: EdgeContext): void {
  const { bus, clock, store, alerts } = context;
  const chassis = chassisOf(config);
  bus.serve(CALIBRATE_ROBOT, async (measured) => {
    if (measured.responses.length !== chassis.sensors.length) {
      throw new InputError(`it has ${chassis.sensors.length} sensors, and ${measured.responses.length} were given`);
    }
    const backup = await clock.waitFor(
      store.replace(CALIBRATION, { ...measured, model: config.model }, clock.wall_ms()),
    );
    robot.measured = measured;
    alerts.clear("calibration");
    announce();
    return { backup };
  });
}

/** Passes a brain's orders to the helm while the site is open. Returns what each cycle calls to repeat the last one. */
function followWheels(helm: Helm, timetable: Timetable, { id, bus }: EdgeContext): () => void {
  timetable.watch((isOpen) => {
    if (!isOpen) helm.stop();
  });
  let isSteered = false;
  bus.subscribe(WHEELS, ({ robot, ...wheels }) => {
    if (robot !== id || !timetable.isOpen) return;
    isSteered = true;
    helm.steer(wheels);
  });
  return () => {
    if (!isSteered) helm.repeat();
    isSteered = false;
  };
}

async function openDriver(config: RobotConfig, setting: DriverSetting): Promise<Driver> {
  if (config.model !== "firmata") {
    return new SerialRobot(config.link, chassisOf(config), DIALECTS[config.model], setting);
  }
  // Only such a robot loads firmata-io and johnny-five.
  const { FirmataRobot } = await setting.context.clock.waitFor(import("./firmata/driver.ts"));
  return new FirmataRobot(config.link, config.build, setting);
}
