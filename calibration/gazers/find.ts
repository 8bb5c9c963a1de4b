import type { FloorPlan } from "../../core/floor_plan.ts";
import { floorOf } from "../../mqtt/agent.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { Stance } from "../../mqtt/topics/gazers.ts";
import type { Guide } from "../wizard/wizard.ts";
import { Blinker } from "./blinker.ts";
import { middleOf, type Spot } from "./projection.ts";
import { entryOf, rollCall } from "./roll_call.ts";
import { eyeOf, plannedPose, type Pose, type Sighting, solvePose } from "./solve.ts";
import { chooseTiles, type Entry, type Survey } from "./survey.ts";

/** How many sound sightings a fit takes. There are 13 unknowns, and each sighting gives two numbers. */
const SIGHTINGS = { wanted: 20, least: 14 };
const MAX_TRIES = 64;
/** Where a tile is put while a gazer is lost: each is about a picture from the next, so together they cover nine. */
const SEARCH: readonly Spot[] = [
  ...[[0, 0], [0, 0], [0, 0.5], [0, -0.5], [0.65, 0], [-0.65, 0]] as const,
  ...[[0.6, 0.45], [-0.6, -0.45], [-0.6, 0.45], [0.6, -0.45]] as const,
];
/** Where it is put once the gazer is roughly known. Off the middle, it shows the roll, the span and the lens's bulge. */
const SPREAD: readonly Spot[] = [[0.27, 0.17], [-0.27, -0.17], [0, 0], [-0.27, 0.17], [0.27, -0.17], [0.12, 0], [
  0,
  -0.1,
]];
const ROUGHLY_KNOWN = 4;

interface Search {
  readonly entry: Entry;
  seen: number;
  /** One that has been set aside stays so, which keeps each fit short. */
  kept: Sighting[];
  pose: Pose;
  tries: number;
  /** How many tries in a row have seen nothing. */
  misses: number;
}

/** Finds each gazer's pose at the wide end of its zoom. Every sighting improves the aim for the next. */
export async function findTiles(survey: Survey, guide: Guide): Promise<void> {
  const plan = floorOf(guide.context);
  survey.gazers = (await rollCall(guide)).map((gazer) => (
    { ...entryOf(gazer), problem: gazer.video ? undefined : "it has no video in the site file" }
  ));
  const blinker = new Blinker(guide);
  const searches = survey.gazers
    .map((entry): Search => ({ entry, seen: 0, kept: [], pose: plannedPose(entry.nominal), tries: 0, misses: 0 }));
  const isOpen = ({ entry, kept, tries, misses }: Search): boolean =>
    !entry.problem && kept.length < SIGHTINGS.wanted && tries < MAX_TRIES && misses < 2 * SEARCH.length;
  const { fit: tiles } = chooseTiles(plan);
  // A gazer that reaches few of the tiles, or a floor that has few, takes several rounds of them.
  for (let round = 0; round < MAX_TRIES * tiles.length && searches.some(isOpen); round++) {
    const tile = tiles[round % tiles.length];
    const open = searches.filter(isOpen);
    const stances = new Map(open.flatMap((search) => {
      const stance = stanceFor(search, tile, plan, blinker);
      return stance ? [[search.entry, stance]] : [];
    }));
    if (stances.size === 0) continue;
    const progress = Math.min(...open.map(({ kept }) => kept.length)) / SIGHTINGS.wanted;
    guide.show({ text: "The floor blinks tiles, and each gazer looks for them.", progress, target: tile });
    const sightings = await blinker.blink(tile, stances);
    for (const search of open.filter(({ entry }) => stances.has(entry))) {
      const sighting = sightings.get(search.entry);
      search.tries++;
      search.misses = sighting ? 0 : search.misses + 1;
      if (sighting === undefined) continue;
      search.seen++;
      Object.assign(search, solvePose(plan, search.entry.nominal, [...search.kept, sighting]));
      // The host's other agents get a turn between fits.
      await guide.sleep(0);
    }
  }
  searches.forEach(conclude);
}

function stanceFor(search: Search, tile: number, plan: FloorPlan, blinker: Blinker): Stance | undefined {
  const { entry, pose, seen, misses, tries } = search;
  const isKnown = seen >= ROUGHLY_KNOWN && misses < ROUGHLY_KNOWN;
  const spot = isKnown ? SPREAD[tries % SPREAD.length] : SEARCH[misses % SEARCH.length];
  const waysTo = (spot: Spot): Joints[] => blinker.ways(entry, eyeOf(pose), middleOf(plan, tile), spot);
  // A head with little travel may not be able to put any tile there, and must not wait for ever for one.
  const ways = [spot, [0, 0] as const].map(waysTo).find((found) => found.length > 0) ?? [];
  // A head that can get there by another whole turn sometimes does, since that shows its travel best.
  const joints = isKnown && tries % 3 === 0 ? ways.at(-1) : ways.at(0);
  return joints && { ...joints, zoom: 0 };
}

function conclude({ entry, seen, kept, pose, tries }: Search): void {
  if (entry.problem) return;
  if (kept.length >= SIGHTINGS.least) Object.assign(entry, { pose, sightings: [kept.length, seen - kept.length] });
  else if (tries === 0) entry.problem = "it cannot turn to the floor; check its mount in the site file";
  else if (seen === 0) {
    entry.problem = "it saw no tile blink; check its video, that its head moves, and its mount in the site file";
  } else {
    entry.problem = `it saw ${seen} of ${tries} tiles, and they do not agree; check for things in the way, ` +
      "and invert_pan, invert_tilt and upside_down in the site file";
  }
}
