import { z } from "zod";
import { Failure } from "../../core/errors.ts";
import type { Point } from "../../core/floor_plan.ts";
import { Head } from "../../edge/aiming/head.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { geometry } from "../../mqtt/topics/aiming.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import type { TileLights } from "../tile_lights.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { RemoteFinger, RemoteRig } from "./remote_rig.ts";
import { badPoint, miss_m, type Sighting, sighting, solve } from "./solve.ts";
import { nextTile, poseFor } from "./targets.ts";

/** Nine unknowns, and two numbers from each point: enough are left over to tell which point is wrong. */
export const FITTED_POINTS = 9;
/** The operator's own error is in it too. */
const CHECK_LIMIT_M = 0.15;
const TILE_COLOUR = [0, 60, 255];

export const fingerSurvey = z.object({
  agent: z.string(),
  name: z.string(),
  nominal: geometry,
  /** Those that are fitted, and then the check. */
  sightings: z.array(sighting),
  result: z.object({ measured: geometry, check_m: z.number() }).optional(),
});
export type FingerSurvey = z.infer<typeof fingerSurvey>;

export const centimetres = (length_m: number): string => `${Math.round(100 * length_m)} cm`;

/** Has the operator centre one finger's beam on tile after tile, until it has a result or they leave it. */
export async function surveyFinger(
  survey: FingerSurvey,
  finger: RemoteFinger,
  { guide, rig, tiles }: { guide: Guide; rig: RemoteRig; tiles: TileLights },
): Promise<void> {
  const plan = floorOf(guide.context);
  const { sightings, nominal, name } = survey;
  const beam = { zones: rig.of(finger.agent).no_go, beam_deg: finger.beam_deg };
  let declined: Point[] = [];
  let again: { tile?: number; problem?: string } = {};
  while (true) {
    const fitted = sightings.slice(0, FITTED_POINTS);
    const head = fitted.length === 0 ? new Head(finger.measured ?? nominal) : solve(nominal, fitted);
    const bad = sightings.length >= FITTED_POINTS && again.problem === undefined
      ? badPoint(head, sightings)
      : undefined;
    if (bad) {
      const [{ tile }] = sightings.splice(bad.index, 1);
      const problem = `Point ${bad.index + 1}, on tile ${tile}, is ${centimetres(bad.miss_m)} from where the others ` +
        "put it. The beam may have been on the wrong tile. Centre it once more.";
      again = { tile: plan.named(tile), problem };
      continue;
    }
    if (sightings.length > FITTED_POINTS) {
      if (await checkFit(survey, head, guide) !== "repeat") return;
      continue;
    }

    // On a small floor, tiles have to serve twice.
    const tile = again.tile ?? nextTile(plan, head, [...sightings, ...declined], beam) ??
      nextTile(plan, head, [...sightings.slice(-2), ...declined], beam);
    if (tile === undefined && declined.length > 0) {
      declined = [];
      continue;
    }
    if (tile === undefined) {
      sightings.length = 0;
      throw new Failure(`${name} has too few tiles in reach. Check its mount and the no-go zones in the site file.`);
    }
    const point = plan.layout.tiles[tile];
    tiles.light([{ tile: point.name, colour: TILE_COLOUR }]);
    const prompt = centringPrompt(name, sightings, point.name, tile, again.problem);
    guide.onNudge((pan_deg, tilt_deg) => rig.nudge(head, pan_deg, tilt_deg));
    rig.onNews = (problem) => guide.show({ ...prompt, problem: problem ?? prompt.problem });
    rig.hold(finger, poseFor(head, point, sightings.length));
    const { choice } = await guide.ask(prompt);
    rig.onNews = () => {};

    again = {};
    if (choice === "leave") {
      sightings.length = 0;
      return;
    }
    if (choice === "other") declined.push(point);
    else if (choice === "undo") again = { tile: plan.named(sightings.pop()!.tile) };
    else sightings.push({ tile: point.name, x_m: point.x_m, y_m: point.y_m, ...rig.joints });
    guide.keep();
  }
}

/** Holds the fit against the last sighting, and keeps the result if it is good or the operator says so. */
async function checkFit(survey: FingerSurvey, head: Head, guide: Guide): Promise<string | undefined> {
  const { sightings, nominal, name } = survey;
  const check_m = miss_m(head, sightings[FITTED_POINTS]);
  const choice = check_m <= CHECK_LIMIT_M ? "keep" : await failedCheck(guide, name, check_m);
  // Once it has served as a check, the last point is as good as any other.
  if (choice === "keep") survey.result = { measured: solve(nominal, sightings).geometry, check_m };
  sightings.length = 0;
  return choice;
}

function centringPrompt(name: string, done: Sighting[], tile: string, target: number, problem?: string): Prompt {
  const which = done.length < FITTED_POINTS ? `point ${done.length + 1} of ${FITTED_POINTS}` : "the check";
  return {
    text: `${name}, ${which}: steer the middle of the beam onto the middle of the lit tile, ${tile}.`,
    problem,
    target,
    pad: true,
    progress: done.length / (FITTED_POINTS + 1),
    choices: [
      { id: "centred", label: "It is centred", usual: true },
      { id: "other", label: "Another tile" },
      ...done.length > 0 ? [{ id: "undo", label: "Redo the last point" }] : [],
      { id: "leave", label: "Leave this finger" },
    ],
  };
}

async function failedCheck(guide: Guide, name: string, check_m: number): Promise<string> {
  const { choice } = await guide.ask({
    text: `${name} has failed its check.`,
    problem:
      `It missed by ${centimetres(check_m)}, and no single point explains that. Check that the clamp is tight, ` +
      "and that the fixture is set to the mode that the site file names.",
    choices: [
      { id: "repeat", label: "Measure it again", usual: true },
      { id: "keep", label: "Keep it anyway" },
      { id: "leave", label: "Leave this finger" },
    ],
  });
  return choice;
}
