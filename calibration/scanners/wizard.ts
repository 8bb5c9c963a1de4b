import { z } from "zod";
import { Failure } from "../../core/errors.ts";
import { apart } from "../../core/floor_layout.ts";
import { wrapped } from "../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../core/vector.ts";
import { spaceOf } from "../../mqtt/agent.ts";
import { PLACE_SCANNERS, scannerPose, SCANNERS } from "../../mqtt/topics/scanners.ts";
import type { Step, Wizard } from "../wizard/wizard.ts";
import { solution, solve } from "./solve.ts";
import { ON_WALL_M } from "./walls.ts";
import { lookAtScanners, watchWalk } from "./watching.ts";

const glimpses = z.array(z.tuple([z.number(), z.number(), z.number()]).readonly());
const result = solution.extend({ agent: z.string(), name: z.string(), before: scannerPose });
type Result = z.infer<typeof result>;

const surveySchema = z.object({
  /** Where each scanner, by `AGENT/NAME`, saw the walker. */
  walks: z.record(z.string(), glimpses),
  results: z.array(result),
});
type Survey = z.infer<typeof surveySchema>;

const WALK_S = 45;
const CHECK_S = 20;

const cm = (length_m: number): string => `${(100 * length_m).toFixed(1)} cm`;

const walkStep: Step<Survey> = {
  title: "Walk round the room",
  async run(survey, guide) {
    survey.walks = {};
    // One scanner has no other to agree with, and is placed by the walls alone.
    if ((await lookAtScanners(guide)).length === 1) return;
    await guide.ask({
      text: "Be alone in the room. You will walk slowly round it both ways, and across it, for about a minute.",
      choices: [{ id: "go", label: "Start", usual: true }],
    });
    survey.walks = Object.fromEntries(await watchWalk(guide, "Walk slowly, through every part of the room.", WALK_S));
  },
};

const checkStep: Step<Survey> = {
  title: "Check",
  async run(survey, guide) {
    const hasWalked = Object.keys(survey.walks).length > 0;
    const checks = hasWalked
      ? await watchWalk(guide, "Keep walking. This part checks the result.", CHECK_S)
      : undefined;
    const scanners = await lookAtScanners(guide);
    const observed = scanners.map((scanner) => {
      const key = `${scanner.agent}/${scanner.name}`;
      return { ...scanner, walk: survey.walks[key] ?? [], check: checks?.get(key) ?? [] };
    });
    const solutions = solve(observed, spaceOf(guide.context).layout.outline);
    survey.results = scanners.map(({ agent, name, pose }, i) => ({ agent, name, before: pose, ...solutions[i] }));
    const unchecked = survey.results.find(({ check, on_walls }) => check === undefined && on_walls === undefined);
    if (unchecked) throw new Failure(`${unchecked.name} could not be checked. Walk where it and another can see you.`);
  },
};

function inWords({ before, pose, check, on_walls }: Result): string {
  const turn_deg = Math.abs(wrapped((pose.yaw_deg - before.yaw_deg) * RADIANS_PER_DEGREE)) / RADIANS_PER_DEGREE;
  return [
    `at ${pose.x_m}, ${pose.y_m} m and ${pose.yaw_deg}°, which is ${cm(apart(pose, before))} and ${
      turn_deg.toFixed(1)
    }° from before`,
    ...check ? [`saw you ${cm(check.after_m)} from where the others did, and ${cm(check.before_m)} before`] : [],
    on_walls === undefined
      ? "its walls are not the outline, so the site file's poses place the group"
      : `${(100 * on_walls).toFixed(0)} % of its background is within ${100 * ON_WALL_M} cm of the outline`,
  ].join("; ");
}

export const scannersWizard: Wizard<Survey> = {
  subject: "scanners",
  title: "Laser scanners",
  about: "Measures where each scanner is and which way it faces, against the others and the walls. " +
    "It needs one person, alone in the room, to walk about for a minute or two.",
  progress: { version: 1, schema: surveySchema },
  steps: [walkStep, checkStep],
  suits: (context) => context.peers(SCANNERS.owner).length > 0,
  begin: () => ({ walks: {}, results: [] }),
  summary: ({ results }) => results.map((each) => ({ label: each.name, value: inWords(each) })),

  async apply({ results }, { bus }) {
    const backups: string[] = [];
    for (const [agent, own] of Map.groupBy(results, ({ agent }) => agent)) {
      const { backup } = await bus.request(PLACE_SCANNERS, agent, {
        scanners: own.map(({ name, pose }) => ({ name, pose })),
      });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
