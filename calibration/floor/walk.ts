import { floorOf } from "../../mqtt/agent.ts";
import type { Prompt } from "../../mqtt/topics/wizard.ts";
import type { Guide, Step } from "../wizard/wizard.ts";
import { type Counts, implausible, loadedSlots, weigh } from "./readings.ts";
import { type Light, READING_PERIOD_MS, RemoteFloor } from "./remote_floor.ts";
import { directions, route } from "./route.ts";
import type { Survey } from "./survey.ts";

export const TARGET_COLOUR = [255, 255, 255];
const DONE_COLOUR = [0, 50, 10];
/** A tile that is not the lit one takes longer, so that a pause on the way there is not mistaken for arriving. */
const STAND_MS = { lit: 750, unlit: 3000 };
/** After this long at one place, the walker is told what is holding things up. */
const HINT_MS = 8000;
/** How much of the way an unloaded sensor's zero moves to each reading. A walk is long enough for drift to matter. */
const REZERO = 0.02;

const UNDO = { id: "undo", label: "Redo the last tile" };

/** Finds which slot lies at each place, and its gain, from the walker's weight on it. */
export const walkStep: Step<Survey> = {
  title: "Walk",
  async run(survey, guide) {
    const plan = floorOf(guide.context);
    const places = route(plan, survey.slots.map(({ tile }) => plan.named(tile)!));
    const floor = new RemoteFloor(guide);
    const { visits } = survey;
    if (visits.length === places.length) {
      const { choice } = await guide.ask({
        text: "Every tile has been walked.",
        choices: [{ id: "keep", label: "Continue", usual: true }, UNDO, {
          id: "restart",
          label: "Walk them all again",
        }],
        done: places,
      });
      if (choice !== "keep") visits.length = choice === "undo" ? visits.length - 1 : 0;
    }
    while (visits.length < places.length) {
      const target = places[visits.length];
      const { name } = plan.layout.tiles[target];
      const outcome = await visit(survey, name, floor, guide, {
        text: `Stand still on tile ${name}, ${directions(plan, places[visits.length - 1], target)}. ` +
          "It should be lit; if another is, go by the plan.",
        progress: visits.length / places.length,
        target,
        done: places.slice(0, visits.length),
        choices: [{ id: "skip", label: "Skip this tile" }, ...visits.length > 0 ? [UNDO] : []],
      });
      if (outcome === "undo") {
        visits.pop();
        await stepOff(survey, floor, guide);
      } else visits.push({ place: name, ...outcome });
      guide.keep();
    }
  },
};

async function visit(
  survey: Survey,
  place: string,
  floor: RemoteFloor,
  guide: Guide,
  prompt: Prompt,
): Promise<"undo" | { slot?: number; relative?: number }> {
  const { slots, visits } = survey;
  const expected = slots.findIndex(({ tile }) => tile === place);
  const placeOf = new Map(visits.map((each) => [each.slot, each.place]));
  const lights: Light[] = slots.filter((_, slot) => placeOf.has(slot)).map((slot) => ({ slot, colour: DONE_COLOUR }));
  floor.light(placeOf.has(expected) ? lights : [...lights, { slot: slots[expected], colour: TARGET_COLOUR }]);
  guide.show(prompt);

  /** The latest readings in which the same slots bore weight. */
  let window: Counts[][] = [];
  let bearing = "";
  for (let waited_ms = 0;; waited_ms += READING_PERIOD_MS) {
    const reading = await floor.read(slots);
    const answer = guide.answered();
    if (answer) return answer.choice === "undo" ? "undo" : {};
    const loaded = loadedSlots(slots, reading);
    rezero(survey, reading, loaded);
    window = [...loaded.join() === bearing ? window : [], reading].slice(-STAND_MS.unlit / READING_PERIOD_MS);
    bearing = loaded.join();
    const stood_ms = window.length * READING_PERIOD_MS;
    if (stood_ms < STAND_MS.lit) continue;

    const weighing = weigh(slots, window.slice(-STAND_MS.lit / READING_PERIOD_MS));
    let problem: string | undefined;
    if ("problem" in weighing) problem = weighing.problem;
    else if (placeOf.has(weighing.slot)) {
      problem = `You are on the tile that was taken for tile ${placeOf.get(weighing.slot)}.`;
    } else if (slots[weighing.slot].agent !== slots[expected].agent) {
      problem = `This tile is cabled to ${slots[weighing.slot].agent}, and the site file gives tile ${place} to ` +
        `${slots[expected].agent}. If you are in the right place, correct the cabling or the site file.`;
    } else {
      const relative = weighing.rise_counts / survey.walker_counts!;
      problem = implausible(relative * survey.reference!.gain);
      if (!problem && (weighing.slot === expected || stood_ms >= STAND_MS.unlit)) {
        return { slot: weighing.slot, relative };
      }
    }
    const unlit = `This is not the tile that was expected. Stay on it if it is tile ${place}; if not, move on.`;
    guide.show({ ...prompt, problem: problem === undefined ? unlit : waited_ms >= HINT_MS ? problem : undefined });
  }
}

/** Someone who asks to redo a tile is often still on it, and it would at once be taken for the same place again. */
async function stepOff({ slots }: Survey, floor: RemoteFloor, guide: Guide): Promise<void> {
  guide.keep();
  guide.show({ text: "Step off the tile that you are on." });
  const first = loadedSlots(slots, await floor.read(slots));
  for (let now = first; now.some((slot) => first.includes(slot));) now = loadedSlots(slots, await floor.read(slots));
}

function rezero({ slots }: Survey, reading: readonly Counts[], loaded: readonly number[]): void {
  slots.forEach(({ zero_counts }, slot) => {
    if (zero_counts === undefined || loaded.includes(slot)) return;
    zero_counts.forEach((zero, i) => zero_counts[i] = zero && zero + REZERO * ((reading[slot][i] || zero) - zero));
  });
}
