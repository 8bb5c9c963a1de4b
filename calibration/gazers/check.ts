import { quantile } from "../../core/arithmetic.ts";
import { length, subtract } from "../../core/vector.ts";
import { spanAt, zoomToFrame } from "../../edge/gazers/optics.ts";
import { floorOf } from "../../mqtt/agent.ts";
import type { Guide } from "../wizard/wizard.ts";
import { Blinker } from "./blinker.ts";
import { middleOf } from "./projection.ts";
import { eyeOf, misfit, TOLERANCE } from "./solve.ts";
import { chooseTiles, sightOf, type Survey } from "./survey.ts";

const MAX_MISS_DEG = 0.5;
const CHECKS = 3;
const FRAME_PITCHES = 3;

/** Aims and zooms each gazer as the show would, at tiles that nothing was fitted to. */
export async function checkOnFreshTiles(survey: Survey, guide: Guide): Promise<void> {
  const plan = floorOf(guide.context);
  const blinker = new Blinker(guide);
  const measured = survey.gazers.filter(({ spans }) => spans);
  for (const entry of measured) Object.assign(entry, { miss_deg: undefined, problem: undefined });
  const checks = measured.map((entry) => ({ entry, optics: sightOf(entry).optics, misses_deg: [] as number[] }));
  for (const tile of chooseTiles(plan).check) {
    const open = checks.filter(({ entry, misses_deg }) => !entry.problem && misses_deg.length < CHECKS);
    if (open.length === 0) break;
    const place = middleOf(plan, tile);
    const stances = new Map(open.flatMap(({ entry, optics }) => {
      const eye = eyeOf(entry.pose!);
      const zoom = zoomToFrame(optics, FRAME_PITCHES * plan.layout.pitch_m, length(subtract(place, eye.head.origin)));
      return blinker.ways(entry, eye, place, [0, 0]).slice(0, 1).map((joints) => [entry, { ...joints, zoom }]);
    }));
    const progress = Math.min(...open.map(({ misses_deg }) => misses_deg.length)) / CHECKS;
    guide.show({ text: "Each gazer aims at tiles that it has not seen yet.", progress, target: tile });
    const sightings = await blinker.blink(tile, stances);
    for (const { entry, optics, misses_deg } of open) {
      const sighting = sightings.get(entry);
      if (sighting === undefined) continue;
      const [x, y, ratio] = misfit(plan, eyeOf(entry.pose!, spanAt(optics, sighting.stance.zoom)), sighting);
      // The wrong size is a tile that is partly hidden or, if it is so every time, a wrong zoom curve.
      if (Math.abs(ratio / entry.pose!.size ** 2 - 1) < TOLERANCE.area) misses_deg.push(Math.hypot(x, y));
    }
  }
  for (const { entry, misses_deg } of checks) {
    const miss_deg = -quantile(misses_deg.map((each) => -each), 0.5);
    if (miss_deg <= MAX_MISS_DEG && !entry.problem) entry.miss_deg = miss_deg;
    else if (misses_deg.length === 0) entry.problem ??= "it did not see a whole tile to check itself on";
    else entry.problem ??= `it missed its check by ${miss_deg.toFixed(1)}°; check that its mount and head are firm`;
  }
}
