import assert from "node:assert/strict";
import { EXIT_GREEN } from "../../../../core/colour.ts";
import { apart, gridLayout, surveyedLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { Random } from "../../../../core/random.ts";
import type { GroupOptions } from "../../../../exhibit/twin/crowd/guide.ts";
import { Walker } from "../../../../exhibit/twin/crowd/steering.ts";
import { RADIUS_M, VisitingCrowd } from "../../../../exhibit/twin/crowd/visiting_crowd.ts";

const hexagons = (columns: number, rows: number) => gridLayout({ shape: "hexagon", pitch_m: 0.66, columns, rows });
const ADA = new FloorPlan(hexagons(20, 18));

function room(plan: FloorPlan, seed: number, options: GroupOptions = {}) {
  const crowd = new VisitingCrowd(plan, new Random(seed), options);
  const lights = new Uint8Array(3 * plan.count);
  return {
    crowd,
    light(lit: (tile: number) => boolean, colour = EXIT_GREEN) {
      for (let tile = 0; tile < plan.count; tile++) lights.set(colour.map((c) => lit(tile) ? 255 * c : 0), 3 * tile);
    },
    /** Runs until `each` answers true, and says how long that took. */
    run(most_s: number, each: (step: number) => boolean | void = () => {}) {
      for (let step = 1; step <= 50 * most_s; step++) {
        crowd.step(0.02, lights);
        if (each(step)) return step / 50;
      }
      return Infinity;
    },
    empty: () => crowd.people().length === 0,
  };
}

Deno.test("a group of about the asked size comes in at the entrance within 30 s", () => {
  for (const [plan, group_size, door_m] of [[ADA, 25, 1], [new FloorPlan(hexagons(60, 60)), 250, 9]] as const) {
    const { crowd, run } = room(plan, 1, { group_size });
    const seen = new Set<number>();
    run(30, () => {
      for (const person of crowd.people().filter(({ id }) => !seen.has(id))) {
        assert(apart(person, plan.layout.tiles[plan.layout.entrance]) < door_m);
        seen.add(person.id);
      }
    });
    assert(Math.abs(seen.size - group_size) <= 0.12 * group_size, `${seen.size} came in`);
    run(15);
    assert.equal(crowd.people().length, seen.size);
  }
});

Deno.test("a group size of 0 leaves the room empty", () => {
  const { run, empty } = room(ADA, 1, { group_size: 0 });
  assert.equal(run(60, () => !empty()), Infinity);
});

Deno.test("visitors both walk and linger, and keep out of each other", () => {
  const { crowd, run } = room(ADA, 2);
  run(30);
  let before = crowd.people();
  const speeds_m_s: number[] = [];
  const gaps_m: number[] = [];
  run(120, (step) => {
    if (step % 10 !== 0) return;
    const now = crowd.people();
    speeds_m_s.push(...now.map((person, i) => apart(person, before[i]) / 0.2));
    gaps_m.push(...now.map((a) => Math.min(...now.filter((b) => b !== a).map((b) => apart(a, b)))));
    before = now;
  });
  const share = (values: number[], test: (value: number) => boolean) => values.filter(test).length / values.length;
  assert(share(speeds_m_s, (speed) => speed < 0.1) > 0.2);
  assert(share(speeds_m_s, (speed) => speed > 0.5) > 0.2);
  assert(Math.max(...speeds_m_s) < 2);
  assert(share(gaps_m, (gap) => gap < 0.35) < 0.01);
});

Deno.test("the room empties 20 to 35 s after the way out is lit, and refills only when the green is out", () => {
  for (const seed of [1, 2, 3, 4]) {
    const { crowd, run, light, empty } = room(ADA, seed);
    run(90);
    const lastId = Math.max(...crowd.people().map(({ id }) => id));
    light(() => true);
    const took_s = run(60, empty);
    assert(took_s >= 20, `seed ${seed} took ${took_s} s`);
    assert(took_s <= 35, `seed ${seed} took ${took_s} s`);
    assert.equal(run(30, () => !empty()), Infinity);
    light(() => false);
    run(30);
    assert(crowd.people().length > 20);
    assert(crowd.people().every(({ id }) => id > lastId));
  }
});

Deno.test("nobody leaves for a white floor, or for green that does not include the exit", () => {
  const { crowd, run, light } = room(ADA, 3);
  run(40);
  const { length } = crowd.people();
  light(() => true, [1, 1, 1]);
  run(40);
  light((tile) => tile !== ADA.layout.exit);
  run(40);
  assert.equal(crowd.people().length, length);
});

Deno.test("a green exit alone draws only those who pass near it", () => {
  const { crowd, run, light } = room(ADA, 3);
  run(40);
  light((tile) => tile === ADA.layout.exit);
  run(35);
  assert(crowd.people().length > 12);
});

Deno.test("with no sign, people leave by themselves after about ten minutes", () => {
  const { run, empty } = room(ADA, 4);
  run(30);
  const took_s = 30 + run(800, empty);
  assert(took_s > 540, `${took_s} s`);
  assert(took_s < 720, `${took_s} s`);
});

Deno.test("people stay on a U-shaped floor, on squares and on seven tiles, and find the exit", () => {
  const { tiles } = ADA.layout;
  for (
    const layout of [
      surveyedLayout(tiles.filter(({ x_m, y_m }) => Math.abs(x_m) > 2 || y_m < -2.5)),
      gridLayout({ shape: "square", pitch_m: 0.5, columns: 24, rows: 6 }),
      surveyedLayout(tiles.filter((tile) => apart(tile, tiles[190]) < 0.7)),
    ]
  ) {
    const plan = new FloorPlan(layout);
    const { crowd, run, light, empty } = room(plan, 5);
    const allOnFloor = () => assert(crowd.people().every(({ x_m, y_m }) => plan.tileAt(x_m, y_m) >= 0));
    run(60, allOnFloor);
    assert(!empty());
    light(() => true);
    assert(run(60, () => (allOnFloor(), empty())) < 60);
  }
});

Deno.test("the shares of children and wheelchairs are as asked", () => {
  const group = (options: GroupOptions) => {
    const { crowd, run } = room(ADA, 6, options);
    run(40);
    assert(crowd.people().length > 15);
    return crowd.people();
  };
  assert(group({ wheelchair_share: 1 }).every(({ wheelchair }) => wheelchair));
  assert(group({ wheelchair_share: 0, child_share: 1 }).every(({ weight_kg }) => weight_kg >= 22 && weight_kg <= 45));
  assert(group({ wheelchair_share: 0, child_share: 0 }).every((one) => one.weight_kg >= 45 && !one.wheelchair));
});

Deno.test("a seed repeats a visit exactly, and another seed does not", () => {
  const [a, b, c] = [7, 7, 8].map((seed) => {
    const { crowd, run } = room(ADA, seed);
    run(40);
    return crowd.people();
  });
  assert.deepEqual(a, b);
  assert.notDeepEqual(a, c);
});

Deno.test("a walker that a user leads and the visitors go round each other, and it gets where it is going", () => {
  const { crowd, run } = room(ADA, 1);
  run(40);
  const user = new Walker(ADA, ADA.nearest(5, -4), RADIUS_M.adult);
  user.hasRightOfWay = true;
  crowd.steering.add(user);
  let closest_m = Infinity;
  const random = new Random("goals");
  for (let walk = 0; walk < 20; walk++) {
    const goal = { x_m: random.uniform(-5, 5), y_m: random.uniform(-4, 4) };
    const straight_s = apart(user, goal) / 1.8;
    const took_s = run(straight_s + 3, () => {
      crowd.steering.lead(user, goal, 1.8, 0.02);
      closest_m = Math.min(closest_m, ...crowd.people().map((person) => apart(person, user)));
      return apart(user, goal) < 0.01;
    });
    assert.ok(took_s < Infinity, `walk ${walk} was held up for over 3 s`);
  }
  assert.ok(closest_m > 0.3, `their middles came within ${closest_m} m`);
});
