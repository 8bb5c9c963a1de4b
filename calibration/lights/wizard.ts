import { z } from "zod";
import { length, subtract } from "../../core/vector.ts";
import { Head } from "../../edge/aiming/head.ts";
import { SET_MOUNTS } from "../../mqtt/topics/lights.ts";
import { TileLights } from "../tile_lights.ts";
import type { Step, Wizard } from "../wizard/wizard.ts";
import { centimetres, type FingerSurvey, fingerSurvey, FITTED_POINTS, surveyFinger } from "./centring.ts";
import { type RemoteFinger, RemoteRig } from "./remote_rig.ts";

const surveySchema = z.object({ fingers: z.array(fingerSurvey), at: z.int().nonnegative() });
type Survey = z.infer<typeof surveySchema>;

/** Saving waits for the agent's disk. */
const SAVE_TIMEOUT_MS = 10_000;
const MAX_SUMMARY_LINES = 99;

/** What was measured before a pause still holds for a finger that the site file has not changed. */
function surveysOf(fingers: readonly RemoteFinger[], earlier: readonly FingerSurvey[]): FingerSurvey[] {
  const identity = ({ agent, name, nominal }: RemoteFinger | FingerSurvey) => JSON.stringify([agent, name, nominal]);
  return fingers.map((finger) =>
    earlier.find((survey) => identity(survey) === identity(finger)) ??
      { agent: finger.agent, name: finger.name, nominal: finger.nominal, sightings: [] }
  );
}

const centringStep: Step<Survey> = {
  title: "Centre the beams",
  async run(survey, guide) {
    const rig = await RemoteRig.open(guide);
    const tiles = new TileLights(guide);
    const fingers = rig.fingers();
    // Failing would leave a paused run, which fails again when it is resumed and keeps the other wizards from starting.
    if (fingers.length === 0) {
      survey.fingers = [];
      return void await guide.ask({
        text: "There is nothing to measure.",
        problem: "The site has no fingers, and ambient lights need no calibration.",
        choices: [{ id: "finish", label: "Finish", usual: true }],
      });
    }
    survey.fingers = surveysOf(fingers, survey.fingers);
    for (survey.at = Math.min(survey.at, fingers.length - 1); survey.at < fingers.length; guide.keep()) {
      const finger = fingers[survey.at];
      const own = survey.fingers[survey.at];
      rig.hold(undefined);
      tiles.light([]);
      const standing = own.result ? "has just been measured" : finger.measured ? "is calibrated" : "is not calibrated";
      const { choice } = own.sightings.length > 0 ? { choice: "measure" } : await guide.ask({
        text: `${finger.name} (${survey.at + 1} of ${fingers.length}) ${standing}.`,
        progress: survey.at / fingers.length,
        choices: [
          { id: "measure", label: "Measure it", usual: true },
          { id: "skip", label: "Skip it" },
          ...survey.at > 0 ? [{ id: "earlier", label: "The one before" }] : [],
          { id: "finish", label: "Skip all the rest" },
        ],
      });
      if (choice === "finish") return;
      if (choice === "measure") await surveyFinger(own, finger, { guide, rig, tiles });
      survey.at += choice === "earlier" ? -1 : 1;
    }
  },
};

function inWords({ nominal, result }: FingerSurvey): string {
  const planned = new Head(nominal);
  const found = new Head(result!.measured);
  const moved = centimetres(length(subtract(found.origin, planned.origin)));
  const [pan, tilt] = [found.panTravel_deg, found.tiltTravel_deg].map((travel) => Math.abs(travel).toFixed(0));
  const reversed = found.panTravel_deg * planned.panTravel_deg < 0 ? " reversed" : "";
  return `check ${centimetres(result!.check_m)} off; ${moved} from its plan; pan ${pan}°${reversed}, tilt ${tilt}°`;
}

export const lightsWizard: Wizard<Survey> = {
  subject: "lights",
  title: "Light fingers",
  about: "Finds where each moving light really hangs, and how far its motors turn. It needs someone to steer each " +
    `beam onto ${FITTED_POINTS + 1} lit tiles, from a phone or a keyboard.`,
  progress: { version: 1, schema: surveySchema },
  steps: [centringStep],
  suits: (context) => context.peers("lights").length > 0 && context.peers("floor").length > 0,
  begin: () => ({ fingers: [], at: 0 }),

  summary({ fingers }) {
    const measured = fingers.filter(({ result }) => result);
    return [
      { label: "Fingers measured", value: `${measured.length} of ${fingers.length}` },
      ...measured.slice(0, MAX_SUMMARY_LINES).map((finger) => ({ label: finger.name, value: inWords(finger) })),
    ];
  },

  async apply(survey, { bus }) {
    const backups: string[] = [];
    for (const [agent, own] of Map.groupBy(survey.fingers.filter(({ result }) => result), ({ agent }) => agent)) {
      const fingers = own.map(({ name, result }) => ({ name, measured: result!.measured }));
      const { backup } = await bus.request(SET_MOUNTS, agent, { fingers }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
