import { z } from "zod";
import { Failure } from "../../core/errors.ts";
import type { Point } from "../../core/floor_plan.ts";
import { Head } from "../../edge/aiming/head.ts";
import { geometry } from "../../mqtt/topics/aiming.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import { pointOut } from "../targets/site_targets.ts";
import type { Target, Targets } from "../targets/targets.ts";
import { NOBODY_TRACKED } from "../targets/tracked.ts";
import type { Guide } from "../wizard/wizard.ts";
import { nextTarget, poseFor, type Reach } from "./choice.ts";
import { badPoint, miss_m, sighting, solve } from "./solve.ts";
import type { RemoteHead, Steering } from "./steering.ts";

/** Nine unknowns, and two numbers from each point: enough are left over to tell which point is wrong. */
export const FITTED_POINTS = 9;
/** The operator's own error is in it too. */
const CHECK_LIMIT_M = 0.15;
const TILE_COLOUR = [0, 60, 255];

export const headSurvey = z.object({
  agent: z.string(),
  name: z.string(),
  nominal: geometry,
  /** Those that are fitted, and then the check. */
  sightings: z.array(sighting),
  result: z.object({ measured: geometry, check_m: z.number() }).optional(),
});
export type HeadSurvey = z.infer<typeof headSurvey>;

export interface Bench {
  readonly guide: Guide;
  readonly steering: Steering;
  readonly targets: Targets;
}

export const centimetres = (length_m: number): string => `${Math.round(100 * length_m)} cm`;

/** Has the operator centre one head on target after target, until it has a result or they leave it. */
export async function surveyHead(survey: HeadSurvey, remote: RemoteHead, bench: Bench): Promise<void> {
  const { guide, steering, targets } = bench;
  const { sightings, nominal, name } = survey;
  const named = (wanted: string): Target | undefined => targets.all.find(({ name }) => name === wanted);
  let declined: Point[] = [];
  let again: { target?: Target; problem?: string } = {};
  while (true) {
    const fitted = sightings.slice(0, FITTED_POINTS);
    const head = fitted.length === 0 ? new Head(remote.measured ?? nominal) : solve(nominal, fitted);
    const mayJudge = sightings.length >= FITTED_POINTS && again.problem === undefined;
    const bad = mayJudge ? badPoint(head, sightings) : undefined;
    if (bad) {
      const [{ tile }] = sightings.splice(bad.index, 1);
      const problem = `Point ${bad.index + 1}, on ${targets.noun} ${tile}, is ${centimetres(bad.miss_m)} from where ` +
        `the others put it. ${LIKELY_SLIPS[targets.noun]} Centre it once more.`;
      again = { target: named(tile), problem };
      continue;
    }
    if (sightings.length > FITTED_POINTS) {
      if (await checkFit(survey, head, bench) !== "repeat") return;
      continue;
    }

    const reach: Reach = { head, allows: (joints) => steering.allows(remote, head, joints) };
    // Where there are few, targets have to serve twice.
    const target = again.target ?? nextTarget(targets.all, reach, [...sightings, ...declined]) ??
      nextTarget(targets.all, reach, [...sightings.slice(-2), ...declined]);
    if (target === undefined && declined.length > 0) {
      declined = [];
      continue;
    }
    if (target === undefined) {
      sightings.length = 0;
      throw new Failure(
        `${name} has too few ${targets.noun}s in reach. Check its mount and any no-go zones in the site file.`,
      );
    }
    guide.onNudge((pan_deg, tilt_deg) => steering.nudge(head, pan_deg, tilt_deg));
    steering.hold(remote, poseFor(reach, target, sightings.length));
    const prompt = { ...centringPrompt(survey, target, bench), picture: steering.picture?.(remote) };
    const { choice, place } = await centre(target, { ...prompt, problem: again.problem }, bench);

    again = {};
    if (choice === "leave") {
      sightings.length = 0;
      return;
    }
    if (choice === "other") declined.push(target);
    else if (choice === "undo") again = { target: named(sightings.pop()!.tile) };
    else sightings.push({ tile: target.name, x_m: place.x_m, y_m: place.y_m, ...steering.joints });
    guide.keep();
  }
}

const LIKELY_SLIPS = {
  tile: "The beam may have been on the wrong tile.",
  mark: "It may have been the wrong mark, or the mark's coordinates may be wrong in the site file.",
  place: "The tracker may have misplaced you.",
};

/** Asks until the operator has answered, and the place that they centred on is known. */
async function centre(target: Target, asked: Prompt, bench: Bench): Promise<{ choice: string; place: Point }> {
  const { guide, steering, targets } = bench;
  targets.light({ target, colour: TILE_COLOUR });
  let prompt = asked;
  steering.onNews = (problem) => guide.show({ ...prompt, problem: problem ?? prompt.problem });
  while (true) {
    const { choice } = await guide.ask(prompt);
    const place = choice === "centred" && prompt.stand ? targets.standing(target) : target;
    if (place) {
      steering.onNews = () => {};
      return { choice, place };
    }
    prompt = { ...asked, problem: NOBODY_TRACKED };
  }
}

/** Holds the fit against the last sighting, and keeps the result if it is good or the operator says so. */
async function checkFit(survey: HeadSurvey, head: Head, bench: Bench): Promise<string | undefined> {
  const { sightings, nominal, name } = survey;
  const check_m = miss_m(head, sightings[FITTED_POINTS]);
  const choice = check_m <= CHECK_LIMIT_M ? "keep" : await failedCheck(name, check_m, bench);
  // Once it has served as a check, the last point is as good as any other.
  if (choice === "keep") survey.result = { measured: solve(nominal, sightings).geometry, check_m };
  sightings.length = 0;
  return choice;
}

function centringPrompt({ name, sightings }: HeadSurvey, target: Target, { guide, steering, targets }: Bench): Prompt {
  const done = sightings.length;
  const which = done < FITTED_POINTS ? `point ${done + 1} of ${FITTED_POINTS}` : "the check";
  const stand = targets.noun === "place";
  const task = stand
    ? `stand near ${targets.describe(target)}, and steer ${steering.words.aim} onto the ground between your feet`
    : `steer ${steering.words.aim} onto the middle of ${targets.describe(target)}`;
  return {
    text: `${name}, ${which}: ${task}.`,
    ...pointOut(guide, target),
    stand: stand || undefined,
    pad: true,
    progress: done / (FITTED_POINTS + 1),
    choices: [
      { id: "centred", label: "It is centred", usual: true },
      { id: "other", label: `Another ${targets.noun}` },
      ...done > 0 ? [{ id: "undo", label: "Redo the last point" }] : [],
      { id: "leave", label: `Leave this ${steering.words.head}` },
    ],
  };
}

async function failedCheck(name: string, check_m: number, { guide, steering: { words } }: Bench): Promise<string> {
  const { choice } = await guide.ask({
    text: `${name} has failed its check.`,
    problem: `It missed by ${centimetres(check_m)}, and no single point explains that. ${words.remedy}`,
    choices: [
      { id: "repeat", label: "Measure it again", usual: true },
      { id: "keep", label: "Keep it anyway" },
      { id: "leave", label: `Leave this ${words.head}` },
    ],
  });
  return choice;
}
