import assert from "node:assert/strict";
import { type LoadRow, trackRecording } from "../../../../brain/room/tracking/recording.ts";
import { surveyedLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { Random } from "../../../../core/random.ts";
import { readTable } from "../../../../core/table.ts";
import { IS_LONG, testWithData } from "../../../needs.ts";
import { ADA, SCENES } from "./scenes.ts";
import { score } from "./score.ts";

const track = (rows: LoadRow[]) => [...trackRecording(ADA, rows)];
const stand = (from_s: number, duration_s: number, tile = 190, kg = 70) =>
  Array.from({ length: 50 * duration_s + 1 }, (_, frame) => ({ t_s: from_s + frame / 50, tile, kg }));

const SPARSE = { count_error: 0.15, position_error_m: 0.18 };
const STANDING = { f1: 0.88, count_error: 0.7, position_error_m: 0.22 };
const BARS = {
  eth: { ...SPARSE, f1: 0.98 },
  hotel: { ...SPARSE, f1: 0.95 },
  zara01: { ...SPARSE, f1: 0.88 },
  zara02: { ...SPARSE, f1: 0.97 },
  students03: { f1: 0.8, count_error: 1.7, position_error_m: 0.2 },
  "posters-a": STANDING,
  "posters-b": STANDING,
};

for (const [name, bar] of Object.entries(BARS)) {
  testWithData(`the real walks of ${name} are tracked well enough`, async (data) => {
    const folder = `${data}/floor-loads`;
    const tiles = await readTable(`${folder}/tiles.csv`, { tile: "name", x_m: "number", y_m: "number" });
    const loads = await readTable(`${folder}/${name}.loads.csv`, { t_s: "number", tile: "name", kg: "number" });
    const truth = await readTable(`${folder}/${name}.truth.csv`, {
      t_s: "number",
      id: "name",
      x_m: "number",
      y_m: "number",
    });
    const plan = new FloorPlan(surveyedLayout(tiles.map(({ tile, x_m, y_m }) => ({ name: tile, x_m, y_m }))));
    const index = new Map(tiles.map(({ tile }, i) => [tile, i]));
    const rows = loads.map(({ t_s, tile, kg }) => ({ t_s, tile: index.get(tile)!, kg }));
    const measured = score(truth, [...trackRecording(plan, rows)]);
    console.log(JSON.stringify(measured));
    assert(measured.f1 >= bar.f1, `identity F1 ${measured.f1}`);
    assert(measured.count_error <= bar.count_error, `count error ${measured.count_error}`);
    assert(measured.position_error_m <= bar.position_error_m, `position error ${measured.position_error_m} m`);
  });
}

Deno.test("nothing that comes more than 0.2 s after a sample changes it", () => {
  const random = new Random("lookahead");
  const busy = SCENES.abreast(random).rows.filter(({ t_s }) => t_s < 30);
  // Silences, and frames off the 0.1 s grid, are where a reader of rows is tempted to peek.
  const broken = busy.filter(({ t_s }) => t_s % 2 < 1.7).map((row) => ({ ...row, t_s: row.t_s * 1.01 + 0.013 }));
  for (const rows of [busy, broken]) {
    const whole = track(rows);
    assert(whole.length > 500);
    for (let sample = 20; sample < 300; sample += IS_LONG ? 7 : 47) {
      const upTo = (output: typeof whole) => output.filter(({ t_s }) => t_s <= sample / 10);
      const cut_s = (sample + 2) / 10 + 1e-4;
      const past = rows.filter(({ t_s }) => t_s <= cut_s);
      const noise = Array.from({ length: 200 }, (_, i) => ({ t_s: cut_s + i / 200, tile: random.index(360), kg: 80 }));
      assert.deepEqual(upTo(track(past)), upTo(whole), `cut after ${cut_s} s`);
      assert.deepEqual(upTo(track([...past, ...noise])), upTo(whole), `altered after ${cut_s} s`);
    }
  }
});

Deno.test("someone is listed at every 0.1 s from their first load to their last, and not after", () => {
  const expected = Array.from({ length: 21 }, (_, i) => (30 + i) / 10);
  assert.deepEqual(track(stand(3, 2)).map(({ t_s }) => t_s), expected);
  assert.deepEqual(track(stand(3.05, 2)).map(({ t_s }) => t_s), expected.slice(1));
});

Deno.test("the order of the rows does not matter, nor do repeated rows", () => {
  const random = new Random("order");
  const rows = SCENES.strolling(random).rows.filter(({ t_s }) => t_s < 20);
  const shuffled = [...rows, ...rows].map((row) => ({ row, key: random.uniform() })).sort((a, b) => a.key - b.key);
  assert(track(rows).length > 200);
  assert.deepEqual(track(shuffled.map(({ row }) => row)), track(rows));
});

Deno.test("times may be negative or Unix time, with decades of silence between", () => {
  const output = track([...stand(-5, 1), ...stand(1.7e9, 1), ...stand(9e10, 1)]);
  const visits = [...Map.groupBy(output, ({ id }) => id).values()];
  assert.deepEqual(visits.map((rows) => [rows[0].t_s, rows.length]), [[-5, 11], [1.7e9, 11], [9e10, 11]]);
});

Deno.test("a time too large to count in tenths of a second is refused", () => {
  assert.throws(() => track(stand(1e18, 1)), RangeError);
});

Deno.test("no rows, or rows of noise, give no tracks", () => {
  assert.deepEqual(track([]), []);
  assert.deepEqual(track(ADA.layout.tiles.flatMap((_, tile) => stand(0, 1, tile, 2.9))), []);
});

Deno.test("each member of a group on one tile gets a row and an id", () => {
  const ids = track(stand(0, 2, 190, 150)).filter(({ t_s }) => t_s === 1).map(({ id }) => id);
  assert.deepEqual(ids, [1, 2]);
});
