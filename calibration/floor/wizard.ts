import { COUNTS_PER_KG } from "../../firmware/ring_frame.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { CALIBRATE } from "../../mqtt/topics/floor.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import type { Guide, Step, Wizard } from "../wizard/wizard.ts";
import { implausible, meanCounts, tareFaults, weigh } from "./readings.ts";
import { RemoteFloor, sameSlots } from "./remote_floor.ts";
import { solve } from "./solve.ts";
import { describeSlot, some, type Survey, surveySchema } from "./survey.ts";
import { TARGET_COLOUR, walkStep } from "./walk.ts";

const MEASURE_MS = 2000;
/** Under this, noise is more than a few per cent of the weight. */
const WEIGHT_KG = { min: 10, max: 300 };
/** Saving waits for the agent's disk. */
const SAVE_TIMEOUT_MS = 10_000;

const tareStep: Step<Survey> = {
  title: "Tare",
  async run(survey, guide) {
    const floor = new RemoteFloor(guide);
    let refused: { broken: number[]; problem?: string } = { broken: [] };
    while (true) {
      const omit = { id: "omit", label: `Leave ${refused.broken.length === 1 ? "that tile" : "those tiles"} out` };
      const { choice } = await guide.ask({
        text: "Take everyone and everything off the floor.",
        problem: refused.problem,
        choices: [{ id: "tare", label: "The floor is empty", usual: true }, ...refused.broken.length > 0 ? [omit] : []],
      });
      const slots = (await floor.slots()).map(({ counts: _, ...slot }) => slot);
      const window = await floor.window(slots, MEASURE_MS, "Reading the empty floor...");
      const omitted = choice === "omit" ? refused.broken : [];
      refused = tareFaults(slots, window);
      const accepted = refused.broken.length > 0 && refused.broken.every((slot) => omitted.includes(slot));
      if (refused.broken.length === slots.length) refused.broken = [];
      else if (refused.problem === undefined || accepted) {
        if (!sameSlots(survey.slots, slots)) Object.assign(survey, { visits: [], reference: undefined });
        survey.slots = slots.map((slot, i) =>
          refused.broken.includes(i) ? slot : { ...slot, zero_counts: meanCounts(window, i) }
        );
        return;
      }
    }
  },
};

/** Lights one slot, and asks until a weighing on the floor passes `judge`, which returns what is wrong with it. */
async function weighUntilSound(
  survey: Survey,
  guide: Guide,
  lit: number,
  prompt: Prompt,
  judge: (slot: number, rise_counts: number, value: number) => string | undefined,
): Promise<void> {
  const floor = new RemoteFloor(guide);
  floor.light([{ slot: survey.slots[lit], colour: TARGET_COLOUR }]);
  // Once a tile has been weighed on, it is that tile that matters, and a miswired one is not where the plan has it.
  const target = survey.reference ? undefined : floorOf(guide.context).named(survey.slots[lit].tile);
  let problem: string | undefined;
  do {
    const { value } = await guide.ask({ ...prompt, problem, target });
    const weighing = weigh(survey.slots, await floor.window(survey.slots, MEASURE_MS, "Weighing..."), {
      centred: true,
    });
    problem = "problem" in weighing ? weighing.problem : judge(weighing.slot, weighing.rise_counts, value);
  } while (problem !== undefined);
}

function elsewhere({ slots }: Survey, slot: number): string {
  return `The weight is on ${describeSlot(slots[slot])}, which is not the lit one.`;
}

const knownWeightStep: Step<Survey> = {
  title: "Known weight",
  run(survey, guide) {
    const plan = floorOf(guide.context);
    const usable = [...survey.slots.keys()].filter((slot) => survey.slots[slot].zero_counts);
    const atDoor = usable.find((slot) => plan.named(survey.slots[slot].tile) === plan.layout.entrance);
    const lit = usable.find((slot) => slot === survey.reference?.slot) ?? atDoor ?? usable[0];
    return weighUntilSound(survey, guide, lit, {
      text: "Put a known weight in the middle of the lit tile, and nothing else on the floor. Your own will do.",
      number: { label: "The weight", unit: "kg", ...WEIGHT_KG },
      choices: [{ id: "weigh", label: "It is on the tile", usual: true }],
    }, (slot, rise_counts, kg) => {
      // Any tile will do, until others have been measured against one.
      if (survey.visits.length > 0 && slot !== lit) return elsewhere(survey, slot);
      const gain = rise_counts / kg / COUNTS_PER_KG;
      if (implausible(gain)) return implausible(gain);
      if (slot !== survey.reference?.slot) survey.visits = [];
      survey.reference = { slot, gain };
    });
  },
};

const walkerStep: Step<Survey> = {
  title: "Your weight",
  run: (survey, guide) =>
    weighUntilSound(survey, guide, survey.reference!.slot, {
      text: "Take the weight off the floor, and stand in the middle of the same tile, with what you will carry. " +
        "Your weight is the measure for all the others.",
      choices: [{ id: "stand", label: "I am on it", usual: true }],
    }, (slot, rise_counts) => {
      if (slot !== survey.reference!.slot) return elsewhere(survey, slot);
      survey.walker_counts = rise_counts;
    }),
};

export const floorWizard: Wizard<Survey> = {
  subject: "floor",
  title: "Floor",
  about: "Measures each tile's zero and gain, and finds where it lies on its cable. It needs an empty floor, " +
    "a known weight, and someone to stand on every tile for a second.",
  progress: { version: 1, schema: surveySchema },
  steps: [tareStep, knownWeightStep, walkerStep, walkStep],
  suits: (context) => context.peers("floor").length > 0,
  begin: () => ({ slots: [], visits: [] }),

  summary(survey) {
    const solved = solve(survey);
    const gains = solved.filter(({ measured }) => measured).map(({ gain }) => gain).sort((a, b) => a - b);
    const listed = (items: string[]): string => items.length > 0 ? some(items, 8) : "none";
    const walker_kg = survey.walker_counts! / survey.reference!.gain / COUNTS_PER_KG;
    return [
      { label: "Tiles measured", value: `${gains.length} of ${solved.length}` },
      { label: "Not measured", value: listed(solved.filter(({ measured }) => !measured).map(({ tile }) => tile)) },
      {
        label: "Found elsewhere",
        value: listed(solved.filter((s) => s.tile !== s.was).map((s) => `${s.was} is at ${s.tile}`)),
      },
      { label: "Gains", value: gains.length > 0 ? `${gains[0].toFixed(2)} to ${gains.at(-1)!.toFixed(2)}` : "none" },
      { label: "The walker's weight", value: `${walker_kg.toFixed(1)} kg` },
    ];
  },

  async apply(survey, { bus }) {
    const backups: string[] = [];
    for (const [agent, slots] of Map.groupBy(solve(survey), (slot) => slot.agent)) {
      const tiles = slots.map(({ tile, chain, position, gain, zero_counts }) => ({
        tile,
        chain,
        position,
        gain,
        zero_counts,
      }));
      const { backup } = await bus.request(CALIBRATE, agent, { tiles }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
