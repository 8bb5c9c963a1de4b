import assert from "node:assert/strict";
import { gridLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { Random } from "../../../../core/random.ts";
import { readTable } from "../../../../core/table.ts";
import { RecordedCrowd } from "../../../../exhibit/twin/crowd/recorded_crowd.ts";
import type { PedestrianRow } from "../../../../exhibit/twin/crowd/recorded_walks.ts";
import { testWithData } from "../../../needs.ts";

const ADA = new FloorPlan(gridLayout({ shape: "hexagon", pitch_m: 0.66, columns: 20, rows: 18 }));

/** A walk at 1 m/s along x, far from the origin, sampled once a second. */
const line = (id: string, from_s: number, length_m = 8) =>
  Array.from({ length: length_m + 1 }, (_, i) => ({ t_s: from_s + i, id, x_m: 100 + i, y_m: -50 }));

function replay(rows: PedestrianRow[], duration_s: number) {
  const crowd = new RecordedCrowd(ADA, new Random(1), rows);
  return Array.from({ length: 50 * duration_s }, () => {
    crowd.step(0.02);
    let load_kg = 0;
    crowd.contacts((_x, _y, kg) => load_kg += kg);
    return { people: crowd.people(), load_kg };
  });
}

Deno.test("a recording is centred on the floor and starts at once, whatever its clock and row order", () => {
  const { people: [person], load_kg } = replay(line("a", 1.7e9).reverse(), 3)[124];
  assert(Math.abs(person.x_m + 1.5) < 1e-3);
  assert(Math.abs(person.y_m) < 1e-3);
  assert(Math.abs(load_kg / person.weight_kg - 1) < 0.25);
});

Deno.test("an empty hour is cut to seconds, and the recording then repeats with new people", () => {
  const frames = replay([...line("a", 0), ...line("b", 3600)], 30);
  const idsAt = (t_s: number) => frames[50 * t_s].people.map(({ id }) => id);
  assert.deepEqual([4, 9, 15, 20, 26].map(idsAt), [[1], [], [2], [], [3]]);
});

Deno.test("someone beyond the floor is neither listed nor felt", () => {
  const frames = replay(line("a", 0, 30), 20);
  const absent = frames.filter(({ people }) => people.length === 0);
  assert(Math.abs((frames.length - absent.length) / 50 - 13.2) < 1);
  assert(absent.every(({ load_kg }) => load_kg === 0));
});

Deno.test("a recording with no path in it gives an empty room", () => {
  for (const rows of [[], line("a", 0, 0)]) assert(replay(rows, 10).every(({ people }) => people.length === 0));
});

testWithData("real pedestrians press on the floor with their own weight", async (folder) => {
  for (const name of ["students03", "edinburgh_01Aug", "juelich_bo-360-075-075"]) {
    const columns = { t_s: "number", id: "name", x_m: "number", y_m: "number" } as const;
    const frames = replay(await readTable(`${folder}/pedestrians/${name}.csv`, columns), 60);
    const borne_kg = frames.reduce((sum, { load_kg }) => sum + load_kg, 0);
    const weight_kg = frames.flatMap(({ people }) => people).reduce((sum, person) => sum + person.weight_kg, 0);
    assert(Math.abs(borne_kg / weight_kg - 1) < 0.02, `${name}: ${borne_kg / weight_kg}`);
  }
});
