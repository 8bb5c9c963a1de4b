// A Khepera in its box, reached in either of two ways.
import { Avoider, INPUTS, KHEPERA } from "../../../brain/robot/avoidance/avoider.ts";
import { Random } from "../../../core/random.ts";
import { CHASSIS } from "../../../edge/robot/chassis.ts";
import { DIALECTS } from "../../../edge/robot/serial/dialects.ts";
import { NERVES, type Nerves, TEND } from "../../../mqtt/topics/robot.ts";
import { INDIVIDUALS, RobotBody } from "../../components/robot/twin/body.ts";
import { A4, Box, lined } from "../../components/robot/twin/box.ts";
import { openStage } from "../stage.ts";
import type { KheperaJob, Maps } from "./khepera_runs.ts";

export interface Subject extends AsyncDisposable {
  /** Gives the reflex that had the wheels at each iteration. */
  live(iterations: number, tending: { deprived: readonly number[]; plastic: boolean }): Promise<Nerves["reflex"][]>;
  maps(): Maps;
}

const ITERATION_S = 0.1;
/** From a reading to its order at the wheels, on the serial line. */
const DELAY_S = 0.025;

/** The controller on the twin's body, with the serial line's delay and whole-numbered speeds. */
export async function directSubject({ seed, robot, walls, controller, bias }: KheperaJob): Promise<Subject> {
  const random = new Random(seed).fork(`${robot}/${walls}/${bias}`);
  const body = new RobotBody(CHASSIS.khepera, INDIVIDUALS[robot], new Box(lined(A4, walls)), random.fork("body"));
  const avoider = await Avoider.open({ ...KHEPERA, bias }, random.fork("brain"));
  avoider.controller = controller === "braitenberg" ? controller : "grown";
  const unit_m_s = DIALECTS.khepera.pulse_m / DIALECTS.khepera.tick_s;
  const whole = (speed_m_s: number): number => unit_m_s * Math.round(speed_m_s / unit_m_s);
  return {
    live(iterations, tending) {
      Object.assign(avoider, tending);
      return Promise.resolve(Array.from({ length: iterations }, () => {
        const readings = body.proximity().slice(0, INPUTS);
        const { left_m_s, right_m_s } = avoider.step(readings, body.speeds, ITERATION_S, body.chassis.wheel_base_m);
        body.step(DELAY_S);
        body.ordered = { left_m_s: whole(left_m_s), right_m_s: whole(right_m_s) };
        body.step(ITERATION_S - DELAY_S);
        return avoider.reflexes.active;
      }));
    },
    maps: () => avoider.shares(),
    async [Symbol.asyncDispose]() {},
  };
}

/** The `khepera` site: the robot agent speaks the serial protocol to the twin, and the controller is across the bus. */
export async function wiredSubject({ seed, robot, walls, bias }: KheperaJob): Promise<Subject> {
  const stage = await openStage("khepera", {
    seed,
    set: [`agents.twin.individual=${robot}`, `agents.twin.walls=${walls}`, `agents.avoidance.bias=${bias}`],
    agents: ["robot", "avoidance"],
  });
  let reflexes: Nerves["reflex"][] = [];
  let latest: Nerves | undefined;
  stage.bus.subscribe(NERVES, (nerves) => {
    latest = nerves;
    reflexes.push(nerves.reflex);
  });
  return {
    async live(iterations, tending) {
      await stage.ask(TEND, tending);
      for (reflexes = []; reflexes.length < iterations;) await stage.run(1);
      return reflexes.slice(0, iterations);
    },
    maps: () => ({ sensory: latest!.sensory, motor: latest!.motor }),
    [Symbol.asyncDispose]: stage[Symbol.asyncDispose],
  };
}
