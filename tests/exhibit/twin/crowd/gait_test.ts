import assert from "node:assert/strict";
import { Random } from "../../../../core/random.ts";
import { readTable } from "../../../../core/table.ts";
import { gaitFor } from "../../../../exhibit/twin/crowd/gait.ts";
import { Leap } from "../../../../exhibit/twin/crowd/leap.ts";
import { type Build, drawPhysique } from "../../../../exhibit/twin/crowd/physique.ts";
import { testWithData } from "../../../needs.ts";

/** A walk along the x axis. Loads are shares of the weight, and places are from the body. */
function walk(build: Build, vx_m_s: number, duration_s = 20, seed = 1) {
  const random = new Random(seed);
  const physique = drawPhysique(random, build);
  const body = { x_m: 0, y_m: 0, vx_m_s, vy_m_s: 0 };
  const gait = gaitFor(physique, body, random);
  return Array.from({ length: 50 * duration_s }, () => {
    body.x_m += vx_m_s * 0.02;
    gait.follow(0.02);
    const contacts: { ahead_m: number; left_m: number; share: number }[] = [];
    gait.contacts((x_m, y_m, kg) =>
      contacts.push({ ahead_m: x_m - body.x_m, left_m: y_m, share: kg / physique.weight_kg })
    );
    return contacts;
  });
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

Deno.test("on average the ground bears a person's weight, right under them", () => {
  for (const build of ["adult", "child", "wheelchair"] as const) {
    for (const speed_m_s of [0, 0.6, 1.4]) {
      const contacts = walk(build, speed_m_s).flat();
      assert(Math.abs(sum(contacts.map(({ share }) => share)) / 1000 - 1) < 0.01);
      assert(Math.abs(sum(contacts.map(({ share, ahead_m }) => share * ahead_m)) / 1000) < 0.05);
    }
  }
});

Deno.test("an adult at 1.3 m/s takes about two steps a second, left and right, with a spell on both feet", () => {
  const frames = walk("adult", 1.3);
  const onLeft = frames.map((contacts) => sum(contacts.map(({ share, left_m }) => share * left_m)) > 0);
  const cadence_hz = onLeft.filter((left, i) => i > 0 && left !== onLeft[i - 1]).length / 20;
  assert(cadence_hz > 1.6, `${cadence_hz} Hz`);
  assert(cadence_hz < 2.1, `${cadence_hz} Hz`);
  const both = frames.filter((contacts) => contacts.length === 4).length / frames.length;
  assert(both > 0.15, `${both} on both feet`);
  assert(both < 0.35, `${both} on both feet`);
});

Deno.test("someone who stands keeps their feet still and shifts from one to the other", () => {
  const frames = walk("adult", 0, 70);
  assert.equal(new Set(frames.flat().map(({ ahead_m, left_m }) => `${ahead_m},${left_m}`)).size, 4);
  const oneFoot = frames.map(([heel, toe]) => heel.share + toe.share);
  assert(Math.min(...oneFoot) < 0.4);
  assert(Math.max(...oneFoot) > 0.6);
});

Deno.test("a wheelchair rolls on four wheels with steady loads", () => {
  const frames = walk("wheelchair", 1).map((contacts) => contacts.map(({ share }) => share));
  assert.equal(frames[0].length, 4);
  for (const shares of frames) assert.deepEqual(shares, frames[0]);
});

const mean = (values: number[]) => sum(values) / values.length;
const deviation = (values: number[]) => Math.sqrt(mean(values.map((it) => it * it)) - mean(values) ** 2);

/** From the load on each foot that is down at each moment: the least and most in all, and the share of time on both. */
function footfalls(moments: number[][]) {
  const weight = mean(moments.map(sum));
  const totals = moments.map((feet) => sum(feet) / weight);
  const both = mean(moments.map((feet) => Number(feet.filter((load) => load > 0.04 * weight).length > 1)));
  return { trough: Math.min(...totals), peak: Math.max(...totals), both };
}

testWithData("real walks over force plates and on a treadmill lie among those of the twin's adults", async (data) => {
  const treadmill = await readTable(`${data}/forces/walking/walk.csv`, { right_N: "number", left_N: "number" });
  const real = [footfalls(treadmill.map(({ right_N, left_N }) => [right_N, left_N]))];
  for (const name of ["walk1", "walk2"]) {
    const rows = await readTable(`${data}/forces/plates/${name}.csv`, { t_s: "number", vertical_N: "number" });
    const moments = [...Map.groupBy(rows.toSorted((a, b) => a.t_s - b.t_s), ({ t_s }) => t_s).values()]
      .map((feet) => feet.map(({ vertical_N }) => vertical_N));
    // Whole steps only, from the first heel strike that lands on a second plate to the last.
    const isStrike = (feet: number[], i: number) => feet.length > moments[i - 1]?.length;
    real.push(footfalls(moments.slice(moments.findIndex(isStrike), moments.findLastIndex(isStrike))));
  }
  const twins = Array.from(
    { length: 40 },
    (_, seed) =>
      footfalls(
        walk("adult", 1.3, 10, seed).map((contacts) =>
          Object.values(Object.groupBy(contacts, ({ left_m }) => Math.sign(left_m))).map((foot) =>
            sum(foot!.map(({ share }) => share))
          )
        ),
      ),
  );
  for (const key of ["trough", "peak", "both"] as const) {
    const range = [Math.min(...twins.map((it) => it[key])), Math.max(...twins.map((it) => it[key]))];
    console.log(key, real.map((it) => it[key].toFixed(2)), range.map((it) => it.toFixed(2)));
    assert(real.every((it) => it[key] > range[0] && it[key] < range[1]), key);
  }
});

testWithData("between shifts of their weight, the twin's people sway as little as real ones", async (data) => {
  const real_m = [];
  for (const name of ["BDS00001", "BDS00037", "BDS00073"]) {
    const rows = await readTable(`${data}/forces/standing/${name}.csv`, { cop_x_m: "number", cop_y_m: "number" });
    real_m.push(Math.hypot(deviation(rows.map((it) => it.cop_x_m)), deviation(rows.map((it) => it.cop_y_m))));
  }
  const frames = walk("adult", 0, 120);
  const sways_m = Array.from({ length: 20 }, (_, i) => frames.slice(300 * i, 300 * (i + 1))).map((spell) =>
    Math.hypot(
      ...(["ahead_m", "left_m"] as const).map((axis) =>
        deviation(spell.map((contacts) => sum(contacts.map((it) => it.share * it[axis]))))
      ),
    )
  );
  const usual_m = sways_m.sort((a, b) => a - b)[10];
  console.log(real_m, usual_m);
  assert(usual_m > Math.min(...real_m), `${usual_m} m`);
  assert(usual_m < Math.max(...real_m), `${usual_m} m`);
});

testWithData("a leap pushes as a real jump does, and lands as hard for its time in the air", async (data) => {
  const shape = (loads: number[], dt_s: number) => {
    const landing = loads.indexOf(Math.max(...loads));
    const takeOff = loads.findLastIndex((load, i) => i < landing && load < 0.03 && loads[i - 1] >= 0.03);
    const flight_s = dt_s * loads.slice(takeOff, landing).filter((load) => load < 0.03).length;
    return { push: Math.max(...loads.slice(0, takeOff)), blow_per_s: loads[landing] / flight_s };
  };
  const rows = await readTable(`${data}/forces/plates/jump1.csv`, { vertical_N: "number" });
  const real = shape(rows.map(({ vertical_N }) => vertical_N / 700), 1 / 450);
  const leap = new Leap({ x_m: 0, y_m: 0 }, { x_m: 0, y_m: 0 });
  const loads = [];
  for (; !leap.done; leap.step(0.005)) loads.push(leap.footing().load);
  const twin = shape(loads, 0.005);
  console.log(real, twin);
  for (const key of ["push", "blow_per_s"] as const) assert(Math.abs(twin[key] / real[key] - 1) < 0.15, key);
});
