import { Failure } from "../../core/errors.ts";
import { MICROPHONES, type Microphones, SET_MICROPHONES } from "../../mqtt/topics/microphones.ts";
import { lackOfTargets, openTargets, targetKind } from "../targets/site_targets.ts";
import type { Guide, Step, Wizard } from "../wizard/wizard.ts";
import { clapAround, SPOTS, spotsFor } from "./clapping.ts";
import { conclude } from "./conclusion.ts";
import { type Survey, surveySchema } from "./survey.ts";

const PATIENCE = { tries: 20, every_ms: 100 };
/** Saving waits for the agent's disk. */
const SAVE_TIMEOUT_MS = 10_000;

/** The site's inputs, and the agent that has a speaker, if one has. */
async function meet(guide: Guide): Promise<{ cards: Survey["cards"]; player?: string }> {
  const { bus, peers } = guide.context;
  const states = new Map<string, Microphones>();
  const cancel = bus.subscribe(MICROPHONES, (state, { agent }) => states.set(agent, state));
  guide.signal.addEventListener("abort", cancel);
  const agents = peers("microphones");
  for (let tries = 0; agents.some((agent) => !states.has(agent)); tries++) {
    if (tries === PATIENCE.tries) throw new Failure(`${agents.find((agent) => !states.has(agent))} is not running.`);
    await guide.sleep(PATIENCE.every_ms);
  }
  return {
    cards: agents.flatMap((agent) => states.get(agent)!.inputs.map((input) => ({ agent, ...input }))),
    player: agents.find((agent) => states.get(agent)!.speaker),
  };
}

const methodStep: Step<Survey> = {
  title: "Choose the clapper",
  async run(survey, guide) {
    // A tracker is made for people, and may not see a trolley.
    const player = targetKind(guide.context) === "place" ? undefined : (await meet(guide)).player;
    const { choice, value } = await guide.ask({
      text: `Quieten the room, and give the height of the ${player ? "speaker or of the " : ""}hands that will clap.`,
      number: { label: "Height", unit: "m", min: 0.2, max: 2.5 },
      choices: [
        ...player ? [{ id: "trolley", label: "The speaker on its trolley", usual: true }] : [],
        { id: "hands", label: "A person", usual: !player },
      ],
    });
    Object.assign(survey, { method: choice, height_m: value });
  },
};

const clappingStep: Step<Survey> = {
  title: "Clap",
  async run(survey, guide) {
    const { cards, player } = await meet(guide);
    const targets = openTargets(guide);
    const plan = (all: Survey["cards"]): string =>
      JSON.stringify(all.map(({ agent, name, planned }) => [agent, name, planned]));
    // Coming back to a round that was complete is how to ask for another.
    if (plan(cards) !== plan(survey.cards) || survey.spots.length >= spotsFor(targets)) survey.spots = [];
    survey.cards = cards;
    await clapAround({ survey, player, targets, guide });
    guide.show({ text: "Solving." });
    await guide.sleep(PATIENCE.every_ms);
    survey.result = await conclude(survey, guide);
  },
};

export const microphonesWizard: Wizard<Survey> = {
  subject: "microphones",
  title: "Microphones",
  about:
    "Finds where each microphone really hangs, and which channels are swapped, late, dead or clipping. It needs a " +
    `quiet room, and a speaker on a trolley or a person to clap at up to ${SPOTS.usual} places.`,
  progress: { version: 1, schema: surveySchema },
  steps: [methodStep, clappingStep],
  suits: (context) => context.peers("microphones").length > 0,
  obstacle: lackOfTargets,
  begin: () => ({ cards: [], method: "hands", height_m: 1, spots: [] }),
  summary: ({ result }) => result!.findings,
  maps: ({ result }) => result!.maps,

  async apply({ cards, result }, { bus }) {
    const backups: string[] = [];
    for (const agent of new Set(cards.map((card) => card.agent))) {
      const inputs = result!.wirings.filter((_, i) => cards[i].agent === agent);
      const { backup } = await bus.request(SET_MICROPHONES, agent, { inputs }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
