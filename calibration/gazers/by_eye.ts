import { CALIBRATE_GAZERS } from "../../mqtt/topics/gazers.ts";
import { goRound, measuredByAgent, type Round, summaryOf } from "../centring/round.ts";
import { FITTED_POINTS } from "../centring/survey.ts";
import type { Wizard } from "../wizard/wizard.ts";
import { RemoteGazers } from "./remote_gazers.ts";
import { entryOf, rollCall } from "./roll_call.ts";
import { SAVE_TIMEOUT_MS, type Survey } from "./survey.ts";

const roundOf = ({ by_eye }: Survey): Round => by_eye ?? { fingers: [], at: 0 };

/** The gazers' wizard where no tile can blink. It finds the mounts, and takes the lenses to be as the site file says. */
export const BY_EYE: Pick<Wizard<Survey>, "about" | "steps" | "summary" | "apply"> = {
  about: "Measures where each gazer hangs, and how its motors turn. It needs someone to steer the middle of each " +
    `picture onto ${FITTED_POINTS + 1} places on the ground, on this page or with the camera's own monitor.`,

  steps: [{
    title: "Centre the pictures",
    async run(survey, guide) {
      const gazers = await rollCall(guide);
      survey.gazers = gazers.map(entryOf);
      survey.by_eye = roundOf(survey);
      await goRound(survey.by_eye, new RemoteGazers(guide, gazers), guide);
    },
  }],

  summary: (survey) => summaryOf(roundOf(survey), "Gazers calibrated"),

  async apply(survey, { bus }) {
    const backups: string[] = [];
    for (const [agent, own] of measuredByAgent(roundOf(survey))) {
      const gazers = own.map(({ name, result }) => {
        const { nominal } = survey.gazers.find((entry) => entry.agent === agent && entry.name === name)!;
        return { name, geometry: result!.measured, optics: nominal.optics };
      });
      const { backup } = await bus.request(CALIBRATE_GAZERS, agent, { gazers }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
