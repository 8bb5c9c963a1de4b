import { SET_MOUNTS } from "../../mqtt/topics/lights.ts";
import { goRound, measuredByAgent, type Round, roundSchema, summaryOf } from "../centring/round.ts";
import { FITTED_POINTS } from "../centring/survey.ts";
import { lackOfTargets } from "../targets/site_targets.ts";
import type { Step, Wizard } from "../wizard/wizard.ts";
import { RemoteRig } from "./remote_rig.ts";

/** Saving waits for the agent's disk. */
const SAVE_TIMEOUT_MS = 10_000;

const centringStep: Step<Round> = {
  title: "Centre the beams",
  async run(round, guide) {
    const rig = await RemoteRig.open(guide);
    if (rig.heads().length > 0) return await goRound(round, rig, guide);
    // Failing would leave a paused run, which fails again when it is resumed and keeps the other wizards from starting.
    round.fingers = [];
    await guide.ask({
      text: "There is nothing to measure.",
      problem: "The site has no fingers, and ambient lights need no calibration.",
      choices: [{ id: "finish", label: "Finish", usual: true }],
    });
  },
};

export const lightsWizard: Wizard<Round> = {
  subject: "lights",
  title: "Light fingers",
  about: "Finds where each moving light really hangs, and how far its motors turn. It needs someone to steer each " +
    `beam onto ${FITTED_POINTS + 1} places on the ground, from a phone or a keyboard.`,
  progress: { version: 1, schema: roundSchema },
  steps: [centringStep],
  suits: (context) => context.peers("lights").length > 0,
  obstacle: lackOfTargets,
  begin: () => ({ fingers: [], at: 0 }),
  summary: (round) => summaryOf(round, "Fingers measured"),

  async apply(round, { bus }) {
    const backups: string[] = [];
    for (const [agent, own] of measuredByAgent(round)) {
      const fingers = own.map(({ name, result }) => ({ name, measured: result!.measured }));
      const { backup } = await bus.request(SET_MOUNTS, agent, { fingers }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
