import { spanAt } from "../../edge/gazers/optics.ts";
import { floorOf } from "../../mqtt/agent.ts";
import type { Guide } from "../wizard/wizard.ts";
import { Blinker } from "./blinker.ts";
import { cornersOf, type Spot } from "./projection.ts";
import { eyeOf, type Sighting, solveSpan } from "./solve.ts";
import { chooseTiles, type Entry, type Survey } from "./survey.ts";

const ZOOM_STEPS = 8;
/** Where a tile's corner is put. A corner still shows how the picture moves when the tile overflows it. */
const SPOTS: readonly Spot[] = [[0.22, 0.15], [-0.22, 0.15], [0, -0.15]];
/** In a row, each on another tile. */
const MAX_FAILURES = 12;

/** Measures the width of each gazer's picture at even steps of its zoom. */
export async function measureZoom(survey: Survey, guide: Guide): Promise<void> {
  const plan = floorOf(guide.context);
  const blinker = new Blinker(guide);
  const posed = survey.gazers.filter(({ pose }) => pose);
  for (const entry of posed) Object.assign(entry, { spans: undefined, miss_deg: undefined, problem: undefined });
  const lenses = posed.map((entry) => ({ entry, spans: [entry.pose!.span], failures: 0 }));
  const isOpen = ({ entry, spans, failures }: typeof lenses[number]): boolean =>
    !entry.problem && spans.length <= ZOOM_STEPS && failures < MAX_FAILURES;
  const { fit: tiles } = chooseTiles(plan);
  for (let round = 0; round < ZOOM_STEPS * MAX_FAILURES * tiles.length && lenses.some(isOpen); round++) {
    const tile = tiles[round % tiles.length];
    const trials = lenses.filter(isOpen).flatMap((lens) => {
      const { entry, spans } = lens;
      const guess = nextSpan(entry, spans);
      const [corner] = cornersOf(plan, tile, entry.pose!.size);
      const ways = SPOTS.map((spot) => blinker.ways(entry, eyeOf(entry.pose!, guess), corner, spot));
      if (ways.some((each) => each.length === 0)) return [];
      const stances = ways.map(([joints]) => ({ ...joints, zoom: spans.length / ZOOM_STEPS }));
      return { lens, entry, guess, stances, seen: [] as Sighting[] };
    });
    if (trials.length === 0) continue;
    const progress = (Math.min(...trials.map(({ lens }) => lens.spans.length)) - 1) / ZOOM_STEPS;
    guide.show({ text: "Each gazer zooms in on a blinking tile, step by step.", progress, target: tile });
    for (let view = 0; view < SPOTS.length; view++) {
      const going = trials.filter(({ seen }) => seen.length === view);
      const sightings = await blinker.blink(tile, new Map(going.map(({ entry, stances }) => [entry, stances[view]])));
      for (const { entry, seen } of going) if (sightings.has(entry)) seen.push(sightings.get(entry)!);
    }
    for (const { lens, entry, guess, seen } of trials) {
      const span = seen.length === SPOTS.length ? solveSpan(plan, entry.pose!, guess, seen) : undefined;
      const isSound = span !== undefined && span < 0.999 * lens.spans.at(-1)!;
      if (isSound) lens.spans.push(span);
      lens.failures = isSound ? 0 : lens.failures + 1;
    }
  }
  for (const { entry, spans } of lenses) {
    if (spans.length > ZOOM_STEPS) entry.spans = spans;
    else {
      entry.problem ??= `its zoom could not be measured at ${Math.round(100 * spans.length / ZOOM_STEPS)} %; ` +
        "check for things in the way, and the camera's model or zoom_steps in the site file";
    }
  }
}

/** The next step is taken to magnify as much as the last, and the first as the catalogue says. */
function nextSpan({ nominal: { optics } }: Entry, spans: readonly number[]): number {
  const [before, last] = spans.length > 1 ? spans.slice(-2) : [spanAt(optics, 0), spanAt(optics, 1 / ZOOM_STEPS)];
  return spans.at(-1)! * last / before;
}
