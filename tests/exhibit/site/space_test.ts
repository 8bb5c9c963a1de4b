import assert from "node:assert/strict";
import * as fc from "fast-check";
import { area_m2, crossingOf, outside_m } from "../../../core/polygon.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { scratch } from "../../needs.ts";
import { holds, readOrRefused } from "../../parsers/arbitraries.ts";

const L_SHAPE = "outline: [[0, 0], [9, 0], [9, 4], [4, 4], [4, 7], [0, 7]]";

/** The first key of the space stands on line 4. */
async function siteWith(space: string[], rest = "agents:\n  modes:\n") {
  using folder = scratch();
  const text = `version: 1\nsite: mine\nspace:\n${space.map((line) => `  ${line}\n`).join("")}${rest}`;
  return await loadSite(folder.write("site.yaml", text), KINDS);
}

Deno.test("a width and depth give cells round the origin, and a door at each side", async () => {
  const { space, floor } = await siteWith(["width_m: 8", "depth_m: 6"]);
  assert.equal(floor, undefined);
  assert.equal(space.cells.count, 16 * 12);
  assert.deepEqual(space.cells.bounds, { min: { x_m: -3.75, y_m: -2.75 }, max: { x_m: 3.75, y_m: 2.75 } });
  assert.deepEqual(space.layout.doors.map(({ x_m, use }) => [x_m, use]), [[-3.75, "in"], [3.75, "out"]]);
});

Deno.test("an outline is covered by cells, also if its first corner is repeated at its end", async () => {
  for (const outline of [L_SHAPE, L_SHAPE.replace("]]", "], [0, 0]]")]) {
    const { space } = await siteWith([outline]);
    assert.equal(space.cells.count * 0.25, 9 * 4 + 4 * 3);
    assert.deepEqual([space.contains({ x_m: 2, y_m: 6 }), space.contains({ x_m: 6, y_m: 6 })], [true, false]);
  }
});

Deno.test("a floor implies a space, and may be given doors and zones", async () => {
  const ada = await loadSite("ada", KINDS);
  assert.equal(ada.space.cells, ada.floor);
  assert.deepEqual(ada.space.layout.doors.map(({ name }) => name), ["entrance", "exit"]);

  const doors = "doors: { a: { x_m: -1, y_m: 1, use: in }, b: { x_m: 1, y_m: 1 }, c: { x_m: 1, y_m: -1, use: out } }";
  const floor = "floor: { grid: { columns: 3, rows: 3, pitch_m: 1 }, shape: square }\nagents:\n  modes:\n";
  const site = await siteWith([doors, "zones: { middle: { x_m: 0, y_m: 0, radius_m: 1 } }"], floor);
  assert.deepEqual([site.floor.entrances, site.floor.exits], [[6, 8], [8, 2]]);
});

const NINE_MARKS = Array.from({ length: 9 }, (_, i) => `m${i}: [${i}, 1]`).join(", ");

const MISTAKES = [
  [
    ["outline:", "  - [0, 0]", "  - [4, 4]", "  - [4, 0]", "  - [0, 4]"],
    /:7: space\.outline\.2: crosses itself: the side from \[4, 0\]/,
  ],
  [["outline: [[0, 0], [1, 1], [2, 2]]"], /:4: space\.outline: encloses nothing/],
  [["outline: [[0, 0], [1], [2, 2]]"], /:4: space\.outline\.1: must be a place such as/],
  [["width_m: 8"], /:3: space: needs both width_m and depth_m/],
  [["width_m: 400", "depth_m: 300"], /:3: space: 480000 cells of 0\.5 m pass the limit/],
  [["cell_m: 1"], /:3: space: needs width_m and depth_m, or an outline/],
  [
    ["width_m: 8", "depth_m: 6", "zones:", "  bar: { x_m: 6, y_m: 2, radius_m: 1 }"],
    /:7: space\.zones\.bar: reaches outside the space, at \[7, 2\]; the space runs from \[-4, -3\] to \[4, 3\]/,
  ],
  // Every corner of this one lies within the room.
  [
    [L_SHAPE, "zones: { short-cut: { outline: [[8, 3], [3, 6], [3, 3]] } }"],
    /:5: space\.zones\.short-cut: reaches outside/,
  ],
  [[L_SHAPE, "zones: { bar: { x_m: 1, y_m: 1 } }"], /:5: space\.zones\.bar: needs an outline; or/],
  [[L_SHAPE, "doors: { back: { x_m: 8, y_m: 7 } }"], /:5: space\.doors\.back: lies outside the space/],
  [[L_SHAPE, "marks: { a: [1, 1] }"], /:5: space\.marks: must list at least 10 marks/],
  [[L_SHAPE, `marks: { ${NINE_MARKS}, j: [8, 6] }`], /:5: space\.marks\.j: lies outside the space/],
  [[L_SHAPE, `marks: { ${NINE_MARKS}, j: [2, 1] }`], /:5: space\.marks\.j: has the same place as m2/],
];

Deno.test("a space that is wrong gets its file, its line and the cause, and no error that only follows from it", async () => {
  for (const [space, expected] of MISTAKES) {
    await assert.rejects(siteWith(space), ({ message, problems }) => {
      assert.match(message, expected);
      assert.equal(problems.length, 1, message);
      return true;
    });
  }
  await assert.rejects(
    siteWith([L_SHAPE], "agents:\n  floor: { rings: { a: { link: twin, tiles: 0 } } }\n"),
    /agents\.floor: needs a floor section/,
  );
});

Deno.test("any list of corners gives a space whose cells lie within it, or a refusal", async () => {
  const corner = fc.tuple(fc.integer({ min: -6, max: 6 }), fc.integer({ min: -6, max: 6 }));
  let accepted = 0;
  await holds([fc.array(corner, { maxLength: 6 })], async (corners) => {
    const site = await readOrRefused(() => siteWith([`outline: ${JSON.stringify(corners)}`]));
    if (site === undefined) return;
    accepted++;
    assert.ok(site.space.cells.layout.tiles.every((cell) => site.space.contains(cell)));
  }, 100);
  assert.ok(accepted > 10);
});

Deno.test("a star-shaped outline never crosses itself, holds its middle, and has the area of its triangles", async () => {
  await holds([fc.array(fc.double({ min: 1, max: 9, noNaN: true }), { minLength: 4, maxLength: 12 })], (radii) => {
    const step_rad = 2 * Math.PI / radii.length;
    const star = radii.map((r, i) => ({ x_m: r * Math.cos(i * step_rad), y_m: r * Math.sin(i * step_rad) }));
    const triangles_m2 = radii.reduce((sum, r, i) => sum + r * radii.at(i - 1) * Math.sin(step_rad) / 2, 0);
    assert.equal(crossingOf(star), undefined);
    assert.ok(Math.abs(area_m2(star) - triangles_m2) < 1e-9);
    assert.ok(outside_m(star, { x_m: 0, y_m: 0 }) < 0);
    assert.ok(outside_m(star, { x_m: 10, y_m: 0 }) >= 1 - 1e-9);
  });
});
