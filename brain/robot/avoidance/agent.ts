import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import type { TimetableContext } from "../../../mqtt/timetable.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { SIGNALS } from "../../../mqtt/topics/network.ts";
import {
  type Body,
  CONTROLLERS,
  CRASH_BIN,
  CRASH_BINS,
  NERVES,
  SENSES,
  TEND,
  WHEELS_LAST_MS,
} from "../../../mqtt/topics/robot.ts";
import { keepCheckpoint } from "../../keep_checkpoint.ts";
import { decodeMaps, encodeMaps } from "../../neurotrophic/checkpoint.ts";
import { growthKeys } from "../../neurotrophic/design.ts";
import { peerOf, pilot, robotKey } from "../pilot.ts";
import { Avoider, type AvoiderDesign, INPUTS, KHEPERA } from "./avoider.ts";

interface AvoidanceConfig extends AvoiderDesign {
  readonly robot?: string;
  readonly urged_by?: string;
  readonly controller: typeof CONTROLLERS[number];
}

export const TENDING = { name: "tending", version: 1, schema: TEND.schema };
/** An input looks no further than this from ahead. */
const MAX_HEADING_RAD = Math.PI / 2 + 0.01;

export const avoidanceAgent: AgentKind<AvoidanceConfig, TimetableContext> = {
  kind: "avoidance",
  description: "Grows the maps from a robot's proximity sensors to its wheels, with which it learns to avoid walls.",
  isBrain: true,
  absence: "The robot stands still.",
  hears: () => [SENSES],
  config: () =>
    z.strictObject({
      robot: robotKey,
      urged_by: identifier.optional()
        .describe(
          "A network agent whose outputs `left` and `right` are added to the wheels, in m/s, unless a reflex has them.",
        ),
      controller: z.enum(CONTROLLERS).default("grown").describe("`braitenberg` is fixed wiring, to compare with."),
      speed_m_s: z.number().min(0.01).max(1).default(KHEPERA.speed_m_s).describe(
        "The robot's speed with nothing in its way.",
      ),
      threshold: z.number().min(0).max(0.9).default(KHEPERA.threshold).describe("A proximity up to this is no input."),
      pain: z.number().min(0.1).max(INPUTS).default(KHEPERA.pain).describe(
        "The sum of six inputs at which it withdraws.",
      ),
      braking: z.number().min(0).max(100).default(KHEPERA.braking)
        .describe("A motor neuron of activity 1 takes this many times `speed_m_s` from its wheel."),
      bias: z.number().min(0).max(1).default(KHEPERA.bias).describe("b_t: how ordered the sensory map starts."),
      growth: z.strictObject(growthKeys(KHEPERA.growth)).prefault({}).describe("The constants of the model."),
    }),

  async start(config, context) {
    const { bus, clock, store, alerts } = context;
    const robot = peerOf("robot", config.robot, context);
    const urger = config.urged_by && peerOf("network", config.urged_by, context);
    const avoider = await clock.waitFor(Avoider.open(config, context.random));
    await keepCheckpoint({
      fingerprint: "maps",
      restore: (bytes) => avoider.restore(decodeMaps(bytes)),
      save: () => Promise.resolve(encodeMaps(avoider.save())),
    }, context);
    let tending = await clock.waitFor(store.load(TENDING)) ?? {};
    const countCrashes = crashCounter();
    let inputs: number[] | undefined;

    let urge = { left: 0, right: 0, until_ms: 0 };
    bus.subscribe(SIGNALS, ({ values: { left = 0, right = 0 } }, { agent }) => {
      if (agent === urger) urge = { left, right, until_ms: clock.now_ms() + WHEELS_LAST_MS };
    });
    pilot(robot, context, (senses, body, dt_s) => {
      inputs = inputsOf(body);
      if (inputs === undefined) {
        return void alerts.raise("sensors", `${robot} needs a sensor that looks ahead on each side. It stands still.`);
      }
      const { deprived = [], plastic = true, controller = config.controller } = tending;
      Object.assign(avoider, {
        plastic,
        controller,
        deprived: inputs.flatMap((n, i) => deprived.includes(n) ? i : []),
      });
      const wheels = avoider.step(inputs.map((n) => senses.proximity[n]), senses, dt_s, body.wheel_base_m);
      const { active: reflex, withdrawals } = avoider.reflexes;
      const crashes = countCrashes(withdrawals);
      const { iterations } = avoider;
      const state = { robot, controller, plastic, deprived, inputs, iterations, reflex, crashes };
      bus.publish(NERVES, { ...state, ...activityAndMaps(avoider) });
      if (reflex || clock.now_ms() >= urge.until_ms) return wheels;
      return { left_m_s: wheels.left_m_s + urge.left, right_m_s: wheels.right_m_s + urge.right };
    });

    const save = saver(context, TENDING);
    bus.serve(TEND, async ({ regrow, ...changes }) => {
      const stranger = inputs && changes.deprived?.find((n) => !inputs!.includes(n));
      if (stranger !== undefined) {
        throw new InputError(`it uses the sensors ${inputs!.join(", ")}, and not ${stranger}`);
      }
      if (regrow) avoider.regrow();
      tending = { ...tending, ...changes };
      await save(tending);
      return {};
    });
    context.report(() => [
      { name: "iterations", label: "Iterations of growth", value: avoider.iterations },
      { name: "withdrawals", label: "Withdrawals from walls", value: avoider.reflexes.withdrawals },
    ]);
  },
};

/** Returns what takes the total of withdrawals at each reading, and gives their number in each of the last bins. */
function crashCounter(): (withdrawals: number) => number[] {
  let crashes: number[] = [];
  let readings = 0;
  let counted = 0;
  return (withdrawals) => {
    readings++;
    if (readings % CRASH_BIN === 0) {
      crashes = [...crashes, withdrawals - counted].slice(-CRASH_BINS);
      counted = withdrawals;
    }
    return crashes;
  };
}

function activityAndMaps(avoider: Avoider) {
  const short = (values: number[]) => values.map((value) => rounded(value, 3));
  const { activity } = avoider;
  const { sensory, motor } = avoider.shares();
  return {
    activity: { inputs: short(activity.inputs), sensory: short(activity.sensory), motor: short(activity.motor) },
    sensory: sensory.map(short),
    motor: motor.map(short),
  };
}

/** Three sensors on each side, spread over those that look ahead, from left to right. One may serve more than once. */
function inputsOf({ sensors }: Body): number[] | undefined {
  const [left, right] = [1, -1].map((side) => {
    const ahead = sensors.map((sensor, n) => ({ ...sensor, n }))
      .filter(({ y_m, heading_rad }) => side * y_m >= 0 && Math.abs(heading_rad) < MAX_HEADING_RAD)
      .sort((a, b) => Math.abs(a.heading_rad) - Math.abs(b.heading_rad) || b.x_m - a.x_m);
    const nearest = (angle_rad: number): number =>
      ahead.reduce((a, b) =>
        Math.abs(side * b.heading_rad - angle_rad) < Math.abs(side * a.heading_rad - angle_rad) ? b : a
      ).n;
    return ahead.length > 0 ? [Math.PI / 2, Math.PI / 4, 0].map(nearest) : undefined;
  });
  return left && right && [...left, ...right.reverse()];
}
