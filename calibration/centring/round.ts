import { z } from "zod";
import { length, subtract } from "../../core/vector.ts";
import { Head } from "../../edge/aiming/head.ts";
import type { WizardRun } from "../../mqtt/topics/wizard.ts";
import { openTargets } from "../targets/site_targets.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { RemoteHead, Steering } from "./steering.ts";
import { centimetres, type HeadSurvey, headSurvey, surveyHead } from "./survey.ts";

/** A round of all the heads of one kind. The stored key is `fingers` for gazers too. */
export const roundSchema = z.object({ fingers: z.array(headSurvey), at: z.int().nonnegative() });
export type Round = z.infer<typeof roundSchema>;

const MAX_SUMMARY_LINES = 99;

/** Offers each head in turn to be measured or skipped. */
export async function goRound(round: Round, steering: Steering, guide: Guide): Promise<void> {
  const targets = openTargets(guide);
  const heads = steering.heads();
  round.fingers = surveysOf(heads, round.fingers);
  round.at = Math.max(0, Math.min(round.at, heads.length - 1));
  while (round.at < heads.length) {
    const head = heads[round.at];
    const own = round.fingers[round.at];
    steering.hold(undefined);
    targets.light();
    const standing = own.result ? "has just been measured" : head.measured ? "is calibrated" : "is not calibrated";
    const { choice } = own.sightings.length > 0 ? { choice: "measure" } : await guide.ask({
      text: `${head.name} (${round.at + 1} of ${heads.length}) ${standing}.`,
      progress: round.at / heads.length,
      choices: [
        { id: "measure", label: "Measure it", usual: true },
        { id: "skip", label: "Skip it" },
        ...round.at > 0 ? [{ id: "earlier", label: "The one before" }] : [],
        { id: "finish", label: "Skip all the rest" },
      ],
    });
    if (choice === "finish") return;
    if (choice === "measure") await surveyHead(own, head, { guide, steering, targets });
    round.at += choice === "earlier" ? -1 : 1;
    guide.keep();
  }
}

/** What was measured before a pause still holds for a head that the site file has not changed. */
function surveysOf(heads: readonly RemoteHead[], earlier: readonly HeadSurvey[]): HeadSurvey[] {
  const identity = ({ agent, name, nominal }: RemoteHead): string => JSON.stringify([agent, name, nominal]);
  return heads.map((head) =>
    earlier.find((survey) => identity(survey) === identity(head)) ??
      { agent: head.agent, name: head.name, nominal: head.nominal, sightings: [] }
  );
}

export function measuredByAgent({ fingers }: Round): Map<string, HeadSurvey[]> {
  return Map.groupBy(fingers.filter(({ result }) => result), ({ agent }) => agent);
}

export function summaryOf({ fingers }: Round, label: string): WizardRun["summary"] {
  const measured = fingers.filter(({ result }) => result);
  return [
    { label, value: `${measured.length} of ${fingers.length}` },
    ...measured.slice(0, MAX_SUMMARY_LINES).map((survey) => ({ label: survey.name, value: inWords(survey) })),
  ];
}

function inWords({ nominal, result }: HeadSurvey): string {
  const planned = new Head(nominal);
  const found = new Head(result!.measured);
  const moved = centimetres(length(subtract(found.origin, planned.origin)));
  const pan = Math.abs(found.panTravel_deg).toFixed(0);
  const tilt = Math.abs(found.tiltTravel_deg).toFixed(0);
  const reversed = found.panTravel_deg * planned.panTravel_deg < 0 ? " reversed" : "";
  return `check ${centimetres(result!.check_m)} off; ${moved} from its plan; pan ${pan}°${reversed}, tilt ${tilt}°`;
}
