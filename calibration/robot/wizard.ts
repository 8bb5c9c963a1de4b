import { z } from "zod";
import { quantile } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import { CALIBRATE_ROBOT, response } from "../../mqtt/topics/robot.ts";
import type { Guide, Step, Wizard } from "../wizard/wizard.ts";
import { RemoteRobot, type Travel } from "./remote_robot.ts";
import { type Geometry, geometryOf, nearestRange, responseOf, type Sweep, TURN_RANGE, turnLength } from "./solve.ts";

const pair = z.tuple([z.number(), z.number()]);
const surveySchema = z.object({
  robot: z.string(),
  run: pair,
  measured_m: z.number(),
  turns: pair,
  reference_m: z.number(),
  responses: z.array(response.extend({ width_deg: z.number() })),
});
type Survey = z.infer<typeof surveySchema>;

/** In the robot's radii. A Khepera's run fits in an A4 box. */
const RUN = 6;
/** The share of its run by the data sheet, and the multiple, beyond which a measurement is a slip of the hand. */
const PLAUSIBLE = 2;
const TURN_S = 12;
/** From its front to the wall as each spin begins, in its sensors' reference distances. */
const GAPS = [0.7, 1.3, 2.2];
/** The least gap between the robot's corners and the wall, in its sensors' reference distances. */
const CLEARANCE = 0.3;
/** A sensor is weak if it gives less than this share of the middle sensor's response. */
const WEAK = 0.5;
const SAVE_TIMEOUT_MS = 10_000;

const mm = (length_m: number, places = 0): string => `${(1000 * length_m).toFixed(places)} mm`;
const slowly = ({ body }: RemoteRobot): number =>
  Math.min(body.top_m_s, Math.max(body.radius_m / 2, body.top_m_s / 50));
const geometry = ({ run, measured_m, turns }: Survey): Geometry => geometryOf(run, measured_m, turns);

async function atTheWall({ robot: agent }: Survey, guide: Guide): Promise<RemoteRobot> {
  const robot = await RemoteRobot.take(agent, guide);
  const room = mm((RUN + 2.5) * robot.body.radius_m);
  await guide.ask({
    text: `Put ${agent} squarely against a wall of white paper, facing it, with ${room} clear behind.`,
    choices: [{ id: "placed", label: "It is there", usual: true }],
  });
  return robot;
}

async function backAway(robot: RemoteRobot, length_m: number): Promise<Travel> {
  return (await robot.move([-length_m, -length_m], slowly(robot), "It backs away.")).at(-1)!.travel;
}

const runStep: Step<Survey> = {
  title: "Measure a run",
  async run(survey, guide) {
    const robots = guide.context.peers("robot").slice(0, 10);
    const choices = robots.map((id) => ({ id, label: id }));
    survey.robot = robots.length > 1 ? (await guide.ask({ text: "Which robot?", choices })).choice : robots[0];
    const robot = await atTheWall(survey, guide);
    const run_m = RUN * robot.body.radius_m;
    survey.run = [...await backAway(robot, run_m)];
    const [min, max] = [run_m / PLAUSIBLE, run_m * PLAUSIBLE].map((length_m) => Math.round(1000 * length_m));
    const { value } = await guide.ask({
      text: "Measure the gap between the wall and the robot.",
      number: { label: "Gap", unit: "mm", min, max },
      choices: [{ id: "measured", label: "Go on", usual: true }],
    });
    survey.measured_m = value / 1000;
  },
};

function pivotStep(wheel: 0 | 1, title: string): Step<Survey> {
  return {
    title,
    async run(survey, guide) {
      const robot = await atTheWall(survey, guide);
      const { wheel_base_m, radius_m, front_m, reference_m, top_m_s, left_scale, right_scale } = robot.body;
      const scale = -2 * survey.measured_m / (survey.run[0] + survey.run[1]);
      await backAway(robot, (wheel_base_m / 2 + radius_m - front_m + reference_m / 2) / scale);
      const turn_m = 2 * Math.PI * wheel_base_m / (robot.body.calibrated ? [left_scale, right_scale][wheel] : scale);
      const travel = [0, 0].with(wheel, (1 + TURN_RANGE[1]) * turn_m) as [number, number];
      const samples = await robot.move(travel, Math.min(top_m_s, turn_m / TURN_S), "It turns about one wheel.");
      survey.turns[wheel] = turnLength(samples, wheel, turn_m);
    },
  };
}

const sensorsStep: Step<Survey> = {
  title: "Sweep the sensors",
  async run(survey, guide) {
    const robot = await atTheWall(survey, guide);
    const { radius_m, front_m, reference_m, sensors } = robot.body;
    const { left_scale, right_scale } = geometry(survey);
    const [left_m, right_m] = survey.turns.map((turn_m) => turn_m / 2);
    const sweeps = sensors.map((): Sweep[] => []);
    let axle_m = front_m;
    for (const [i, gap] of GAPS.entries()) {
      const wanted_m = Math.max(front_m + gap * reference_m, radius_m + CLEARANCE * reference_m);
      const backed = await backAway(robot, (wanted_m - axle_m) / left_scale);
      axle_m -= (left_scale * backed[0] + right_scale * backed[1]) / 2;
      // Each spin undoes the last one's overshoot.
      const way = i % 2 ? -1 : 1;
      const samples = await robot.move(
        [-way * left_m, way * right_m],
        left_m / TURN_S,
        `Spin ${i + 1} of ${GAPS.length}.`,
      );
      sensors.forEach((sensor, n) =>
        sweeps[n].push({
          range_m: nearestRange(sensor, axle_m),
          readings: samples.map(({ proximity }) => proximity[n]),
        })
      );
    }
    survey.reference_m = reference_m;
    survey.responses = sweeps.map((own) => responseOf(own, reference_m));
    if (survey.responses.every(({ near }) => near === 0)) throw new Failure("No sensor saw the wall. Use white paper.");
  },
};

export const robotWizard: Wizard<Survey> = {
  subject: "robot",
  title: "Robot",
  about: "Measures the wheels, the distance between them, and how well each proximity sensor sees. It needs a ruler, " +
    "a wall of white paper and a few minutes. The robot moves by itself.",
  progress: { version: 1, schema: surveySchema },
  steps: [runStep, pivotStep(0, "Left wheel"), pivotStep(1, "Right wheel"), sensorsStep],
  suits: (context) => context.peers("robot").length > 0,
  begin: () => ({ robot: "", run: [0, 0], measured_m: 0, turns: [0, 0], reference_m: 0, responses: [] }),

  summary(survey) {
    const { wheel_base_m, left_scale, right_scale } = geometry(survey);
    const middle = quantile(survey.responses.map(({ near }) => near), 0.5);
    return [
      { label: "Wheel base", value: mm(wheel_base_m, 1) },
      ...Object.entries({ "Left wheel": left_scale, "Right wheel": right_scale })
        .map(([label, scale]) => ({ label, value: `${(100 * scale).toFixed(1)} % of its data sheet` })),
      ...survey.responses.map(({ near, width_deg }, i) => ({
        label: `Sensor ${i}`,
        value: near === 0
          ? "dead or stuck: it did not answer to the wall"
          : `${(100 * near).toFixed(0)} % at ${mm(survey.reference_m)}, ${width_deg.toFixed(0)}° wide` +
            (near < WEAK * middle ? "; weak, so clean it" : ""),
      })),
    ];
  },

  async apply(survey, { bus }) {
    const responses = survey.responses.map(({ width_deg: _, ...response }) => response);
    const options = { timeout_ms: SAVE_TIMEOUT_MS };
    const { backup } = await bus.request(CALIBRATE_ROBOT, survey.robot, { ...geometry(survey), responses }, options);
    return backup ? [backup] : [];
  },
};
