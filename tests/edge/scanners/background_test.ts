import assert from "node:assert/strict";
import { Background } from "../../../edge/scanners/background.ts";
import { judgeMounting } from "../../../edge/scanners/mounting.ts";

const FAN = { first_deg: 0, step_deg: 1, count: 20 };
const angles_deg = Array.from({ length: FAN.count }, (_, i) => i);
const WALL = angles_deg.map(() => 4);
const withThing = (range_m: number) => WALL.map((wall_m, i) => i >= 8 && i < 12 ? range_m : wall_m);

/** Shows a background one scene after another, and gives the number of foreground returns at the end of each. */
function watch(background: Background, ...scenes: [ranges_m: number[], for_s: number][]) {
  let scans = 0;
  return scenes.map(([ranges_m, for_s]) => {
    let count = 0;
    for (let i = 0; i < 10 * for_s; i++) {
      count = background.step(scans++ / 10, { angles_deg, ranges_m, duration_ms: 0 }).ranges_m.length;
    }
    return count;
  });
}

Deno.test("what has stood for ten minutes is still foreground, and after fifteen it is furniture", () => {
  assert.deepEqual(watch(new Background(FAN), [WALL, 5], [withThing(2), 600], [withThing(2), 301]), [0, 4, 0]);
});

Deno.test("furniture that is taken away uncovers the wall, and someone is then seen where it stood", () => {
  const counts = watch(new Background(FAN), [withThing(2), 30], [WALL, 0.1], [WALL, 1], [withThing(3), 1], [WALL, 10], [
    withThing(2),
    1,
  ]);
  assert.deepEqual(counts, [0, 0, 0, 4, 0, 4]);
});

Deno.test("a wall that gives nothing back for a while is still background, and open space is not", () => {
  assert.deepEqual(watch(new Background(FAN), [WALL, 60], [withThing(0), 10], [WALL, 0.1]), [0, 0, 0]);
  assert.deepEqual(watch(new Background(FAN), [withThing(0), 5], [withThing(3), 1]), [0, 4]);
});

Deno.test("a stored background sees someone who is there from the first scan", () => {
  const first = new Background(FAN);
  watch(first, [WALL, 10]);
  const second = new Background(FAN);
  second.restore(JSON.parse(JSON.stringify(first.save())));
  assert.deepEqual(watch(second, [withThing(2), 0.1], [withThing(2), 5], [WALL, 0.1]), [4, 4, 0]);
});

Deno.test("a scanner with no wall within its reach is not blocked, and one under a cover is", () => {
  const scanOf = (range_m: number) => ({ angles_deg, ranges_m: angles_deg.map(() => range_m), duration_ms: 0 });
  assert.deepEqual([0, 0.1].map((range_m) => judgeMounting(scanOf(range_m), undefined)), ["working", "blocked"]);
});

Deno.test("lost and mixed returns of someone who stands do not wear away the wall, or turn into background", () => {
  const second = (
    mixed_m: number,
  ): [number[], number][] => [[withThing(2), 0.7], [withThing(0), 0.2], [withThing(mixed_m), 0.1]];
  const seconds = Array.from({ length: 60 }, (_, i) => second(2.3 + i % 2 / 2)).flat();
  const counts = watch(new Background(FAN), [WALL, 2], ...seconds).slice(1);
  assert.deepEqual(new Set(counts.filter((_, i) => i % 3 !== 1)), new Set([4]));
});
