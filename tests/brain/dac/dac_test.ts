import assert from "node:assert/strict";
import { DacBatch } from "../../../brain/dac/batch.ts";
import { Dac } from "../../../brain/dac/dac.ts";
import { type DacDesign, EXPLORE } from "../../../brain/dac/design.ts";
import { Random } from "../../../core/random.ts";
import { testWith } from "../../needs.ts";

const APPROACH = 0;
const AVOID = 1;
const NEAR = 0;
const FAR = 50;
const PAVLOV: DacDesign = {
  sensors: 2,
  appetitive: { reflexes: [[1, 0]], threshold: 0.3, inhibition: 2, learning_rate: 0.1 },
  aversive: { reflexes: [[0, 1]], threshold: 0.3, inhibition: 0, learning_rate: 0.1 },
  inhibitory: { persistence: 0.5, gain: 1, threshold: 0.4 },
  transduction: 1,
  prediction: 0.5,
  action_threshold: 0.5,
};

Deno.test("two steps give the weights that equations 1' and 5 to 8 give on paper", () => {
  const dac = new Dac(PAVLOV);
  const half = [Math.LN2, FAR];
  dac.step(half, [1, 0]);
  dac.step(half, [1, 0]);
  // u = 0.5; w = 0.1 × 1 × 0.5; v = 1.025; e = 0.05125; u' = 0.474375; w = 0.05 + 0.1 × 1.025 × 0.474375.
  assert.ok(Math.abs(dac.weights[0] - 0.0986234) < 1e-6, `${dac.weights[0]}`);
  assert.ok(dac.weights.slice(1).every((weight) => weight < 1e-9));
});

Deno.test("an aversive stimulus suppresses the appetitive reflex for as long as equation 2 says", () => {
  const dac = new Dac(PAVLOV);
  const stimuli = [[0, 0], [1, 0], [0, 1], [1, 0], [1, 0], [1, 0]];
  // The inhibitory potential runs 1, 0.5, 0.25 against a threshold of 0.4.
  assert.deepEqual(stimuli.map((us) => dac.step([FAR, FAR], us)), [
    EXPLORE,
    APPROACH,
    AVOID,
    EXPLORE,
    EXPLORE,
    APPROACH,
  ]);
});

Deno.test("a stimulus that is paired with food comes to stand for it, and its weight settles where it is predicted", () => {
  const dac = new Dac(PAVLOV);
  for (let i = 0; i < 300; i++) dac.step([NEAR, FAR], [1, 0]);
  // u' = 0 where 0.5 w (w + 1) = 1.
  assert.ok(Math.abs(dac.weights[0] - 1) < 1e-4);
  const later = new Dac(PAVLOV);
  later.restore(JSON.parse(JSON.stringify(dac.save())));
  assert.deepEqual([later.step([NEAR, FAR], [0, 0]), later.step([FAR, NEAR], [0, 0])], [APPROACH, EXPLORE]);
});

Deno.test("a design or an input of the wrong shape is refused by name", () => {
  assert.throws(() => new Dac({ ...PAVLOV, aversive: { ...PAVLOV.aversive, reflexes: [[1]] } }), /for each action/);
  assert.throws(() => new Dac(PAVLOV).step([0], [0, 0]), /given 1 sensor readings, and needs 2/);
});

for (const [models, sensors, steps] of [[40, 4, 300], [1, 3000, 60]]) {
  testWith(
    ["vulkan"],
    `the GPU acts and learns as the CPU does, for ${models} models of ${sensors} sensors`,
    async () => {
      const random = new Random(sensors);
      const population = (cells: number, inhibition: number) => ({
        reflexes: Array.from({ length: cells }, () => Array.from({ length: 6 }, () => random.index(4) - 1)),
        threshold: 0.9,
        inhibition,
        learning_rate: 0.1 / sensors,
      });
      const design = {
        ...PAVLOV,
        sensors,
        appetitive: population(7, 0.3),
        aversive: population(5, 0),
        forgetting: 0.02,
      };
      const records = Array.from({ length: steps * models }, () => [
        Array.from({ length: sensors }, () => random.uniform(0, 3)),
        Array.from({ length: 12 }, () => Number(random.chance(0.2))),
      ]);
      const cpu = Array.from({ length: models }, () => new Dac(design));
      using gpu = await DacBatch.open(design, models);
      cpu[0].restore({ weights: Array.from(cpu[0].weights, () => random.uniform(0, 1 / sensors)), inhibitory: 1 });
      gpu.restore(0, cpu[0].save());

      const expected = records.map(([s, p], i) => cpu[i % models].step(s, p));
      const inputs = Float32Array.from(records.flat(2));
      const split = 7 * models * (sensors + 12);
      const actions = [...await gpu.run(inputs.subarray(0, split)), ...await gpu.run(inputs.subarray(split))];
      assert.ok(new Set(expected).size >= 5);
      assert.deepEqual(actions, expected);
      for (const model of new Set([0, models - 1])) {
        const { weights } = await gpu.save(model);
        const largest = Math.max(...cpu[model].weights);
        assert.ok(largest > 0);
        assert.ok(weights.every((weight, i) => Math.abs(weight - cpu[model].weights[i]) < 1e-4 * largest));
      }
    },
  );
}
