import assert from "node:assert/strict";
import { Anatomy, segregation } from "../../../brain/neurotrophic/anatomy.ts";
import type { MapDesign } from "../../../brain/neurotrophic/design.ts";
import { GpuNeurotrophicMap } from "../../../brain/neurotrophic/gpu_map.ts";
import { NeurotrophicMap } from "../../../brain/neurotrophic/map.ts";
import { Random } from "../../../core/random.ts";
import { testWith } from "../../needs.ts";
import { directMap, listed } from "./direct.ts";

const DESIGNS: Record<string, MapDesign> = {
  "a row with full arbors": { afferents: [6, 1], targets: [6, 1] },
  "a row with local arbors": { afferents: [20, 1], targets: [13, 1], arbor: 7, sheets: 3, diffusion: 0 },
  "a sheet with full arbors": { afferents: [7, 6], targets: [5, 4], resting_release: 3, active_rate: 0.03 },
  "two eyes with local arbors": { afferents: [9, 8], targets: [9, 8], sheets: 2, arbor: 5, resting_uptake: 0.4 },
  "wide arbors on more targets": { afferents: [20, 3], targets: [23, 5], sheets: 2, arbor: 19, diffusion: 1.5 },
  "arbors of one afferent": { afferents: [1, 3], targets: [2, 5], sheets: 2, arbor: 1 },
};

function noise(length: number, seed = 1) {
  const random = new Random(seed);
  return Float32Array.from({ length }, () => 0.01 + 0.99 * random.uniform() ** 3);
}

/** Has the map take 300 steps, and holds what it saves against the printed equation. */
async function assertFollowsEquation(map, run: (activities: Float32Array) => unknown) {
  const { afferents, design } = map.wiring;
  const before = listed(map, await map.save()).flat();
  const expected = listed(map, await map.save());
  const step = directMap(design, expected, afferents);
  const activities = noise(300 * afferents);
  for (let at = 0; at < activities.length; at += afferents) step(activities.subarray(at, at + afferents));
  await run(activities);
  const { synapses, iterations } = await map.save();
  const worst = Math.max(...expected.flat().map(({ s, slot }) => Math.abs(synapses[slot] / s - 1)));
  assert.ok(worst < 1e-3, `a synapse is out by ${worst}`);
  assert.ok(before.some(({ s, slot }) => Math.abs(Math.log(synapses[slot] / s)) > 0.5), "and they have changed");
  assert.deepEqual([iterations, synapses.filter((s) => s > 0).length], [300, before.length]);
}

for (const [name, design] of Object.entries(DESIGNS)) {
  Deno.test(`${name} follows equation 2.8`, async () => {
    const map = await NeurotrophicMap.open(design);
    const { afferents } = map.wiring;
    await assertFollowsEquation(map, (activities) => {
      for (let at = 0; at < activities.length; at += afferents) map.step(activities.subarray(at, at + afferents));
    });
  });
}

testWith(["vulkan"], "so do they all in WGSL", async () => {
  for (const design of Object.values(DESIGNS)) {
    using map = await GpuNeurotrophicMap.open(design);
    await assertFollowsEquation(map, (activities) => map.run(activities));
  }
});

Deno.test("an arbor is the square around a target's place, cut off at the edges", async () => {
  const map = await NeurotrophicMap.open({ afferents: [6, 5], targets: [6, 5], sheets: 2, arbor: 3 });
  const heard = (target: number) => listed(map, map.save())[target].map(({ i }) => i).sort((a, b) => a - b);
  assert.deepEqual(heard(5), [4, 5, 10, 11, 34, 35, 40, 41]);
  assert.deepEqual(heard(14).slice(0, 9), [7, 8, 9, 13, 14, 15, 19, 20, 21]);
});

Deno.test("a restored map goes on exactly as the saved one does, and responding teaches nothing", async () => {
  const design = DESIGNS["two eyes with local arbors"];
  const one = await NeurotrophicMap.open(design, 1);
  const other = await NeurotrophicMap.open(design, 2);
  for (let t = 0; t < 20; t++) one.step(noise(144, t));
  other.restore(one.save());
  other.respond(noise(144, 99));
  for (let t = 20; t < 40; t++) assert.deepEqual(one.step(noise(144, t)), other.step(noise(144, t)));
  assert.deepEqual(other.save(), one.save());
});

/** Two afferents that fire by turns, at random, onto two targets that each favour one a little. */
async function segregationAt(c: number, diffusion: number) {
  const map = await NeurotrophicMap.open(
    { afferents: [1, 1], sheets: 2, targets: [2, 1], resting_release: 20 * c, averaging: 1000, diffusion },
  );
  map.restore(map.wiring.seeded((target, afferent) => target === afferent ? 0.55 : 0.45));
  const random = new Random(1);
  for (let t = 0; t < 100_000; t++) map.step(random.chance(0.5) ? [1, 0] : [0, 1]);
  return segregation(new Anatomy(map.wiring, map.save()).dominance());
}

Deno.test("without diffusion, afferents segregate for c < 1 and not for c > 1", async () => {
  for (const c of [0, 0.5, 0.9]) assert.ok(await segregationAt(c, 0) > 0.99, `c = ${c}`);
  for (const c of [1.1, 2]) assert.ok(await segregationAt(c, 0) < 0.1, `c = ${c}`);
});

Deno.test("diffusion lowers that threshold, to where linearising equation 2.8 puts it", async () => {
  // Δ passes a share λ of the targets' difference, which grows if c < (λ(2a + 1) - 1) / 2a.
  for (const sigma of [0.5, 0.65]) {
    const threshold = (3 * Math.tanh(1 / (4 * sigma ** 2)) - 1) / 2;
    const below = await segregationAt(threshold - 0.05, sigma);
    const above = await segregationAt(threshold + 0.05, sigma);
    assert.ok(threshold < 0.7, `${below} below ${threshold}, and ${above} above`);
    assert.ok(below > 0.3, `${below} below ${threshold}, and ${above} above`);
    assert.ok(above < 0.02, `${below} below ${threshold}, and ${above} above`);
  }
});

Deno.test("a bump that moves along a row of sensors orders a map of them", async () => {
  const map = await NeurotrophicMap.open({ afferents: [6, 1], targets: [6, 1] });
  const random = new Random(1);
  const disorder = () => new Anatomy(map.wiring, map.save()).disorder();
  assert.ok(disorder() > 1);
  for (let t = 0; t < 10_000; t++) {
    const at = random.uniform(-0.5, 5.5);
    map.step([0, 1, 2, 3, 4, 5].map((i) => Math.exp(-((i - at) ** 2) / 2)));
  }
  assert.ok(disorder() < 0.2, `${disorder()}`);
});

Deno.test("long darkness leaves every number finite, and the map grows again", async () => {
  const map = await NeurotrophicMap.open(DESIGNS["two eyes with local arbors"]);
  for (let t = 0; t < 20_000; t++) map.step(new Float32Array(144));
  for (let t = 0; t < 200; t++) map.step(noise(144, t));
  const { synapses } = map.save();
  assert.ok(synapses.every(Number.isFinite));
  // Each target's synapses add up to the factor that it has: 20 times a mean activity of 0.26.
  assert.ok(Math.abs(synapses.reduce((a, b) => a + b) / 72 - 5.2) < 0.5);
});

Deno.test("a wrong design, activity or state is refused by name, and changes nothing", async () => {
  const design: MapDesign = { afferents: [2, 1], targets: [2, 1] };
  await assert.rejects(NeurotrophicMap.open({ ...design, arbor: 4 }), /arbor: must be odd/);
  await assert.rejects(NeurotrophicMap.open({ afferents: [160, 120], targets: [160, 120] }), /a smaller arbor/);
  const map = await NeurotrophicMap.open(design);
  const larger = await NeurotrophicMap.open({ ...design, sheets: 2 });
  const before = map.save();
  assert.throws(() => map.step([1]), /given 1 activities, and has 2 afferents/);
  assert.throws(() => map.step([1, NaN]), /number 1 is NaN/);
  assert.throws(() => map.restore(larger.save()), /another shape/);
  assert.deepEqual(map.save(), before);
});
