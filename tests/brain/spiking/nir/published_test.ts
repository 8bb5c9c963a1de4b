// The examples of NIR's paper (Pedersen and others 2024).
import assert from "node:assert/strict";
import { join } from "node:path";
import * as jsfive from "jsfive";
import { loadNetwork } from "../../../../brain/spiking/network/file.ts";
import { importNir } from "../../../../brain/spiking/nir/import.ts";
import { Random } from "../../../../core/random.ts";
import { testWithData } from "../../../needs.ts";
import { record, stepsOf } from "./running.ts";

const DT_S = 1e-4;
const imported = (data: string, name: string) => importNir(join(data, "nir", `${name}.nir`), { dt_ms: 1000 * DT_S });

function parametersOf(data: string, name: string) {
  const file = new jsfive.File(Deno.readFileSync(join(data, "nir", `${name}.nir`)).buffer, name);
  return (node: string, key: string): number[] => file.get(`node/nodes/${node}/${key}`).value;
}

function exactAnswer(data: string) {
  const lines = Deno.readTextFileSync(join(data, "nir/lif_exact.csv")).trim().split("\n");
  const rows = lines.map((line) => line.split(",").map(Number));
  // An input takes one step to arrive, so it is forced in the row before.
  const inputs = rows.map((_, row) => rows[row + 1]?.[0] ? [0] : []);
  return { rows, inputs, spikes: rows.flatMap(([, , spike], row) => spike ? [row] : []) };
}

testWithData("Norse's cell fires in the rows of the exact answer, and follows its voltage", async (data) => {
  const { rows, inputs, spikes } = exactAnswer(data);
  const [{ fired, v }] = await record(await imported(data, "lif_norse"), "input", inputs, ["1"]);
  assert.deepEqual(spikes, [460, 510, 710, 760]);
  assert.deepEqual(stepsOf(fired), spikes);
  // After that the exact cell, which resets within a step, keeps the rest of that step's input.
  for (let row = 0; row < spikes[0]; row++) assert.ok(Math.abs(v[row][0] - rows[row][1]) < 1e-6, `row ${row}`);
});

testWithData("Rockpool's cell, whose file has 4 % less gain, fires where its own values say", async (data) => {
  const { rows, inputs, spikes } = exactAnswer(data);
  const given = parametersOf(data, "lif_rockpool");
  const [[r], [tau], [threshold]] = ["r", "tau", "v_threshold"].map((key) => given("1_LIFNeuronTorch", key));
  const gain = r * given("0_LinearTorch", "weight")[0];
  /** NIR's equation in a thousand substeps, with the reset at the very crossing, as in the exact answer. */
  const solved = (gain: number) => {
    let v = 0;
    return rows.flatMap(([input], row) => {
      let fired = false;
      for (let substep = 0; substep < 1000; substep++) {
        v += (gain * input - v) * DT_S / 1000 / tau;
        if (v > threshold) {
          v = 0;
          fired = true;
        }
      }
      return fired ? [row] : [];
    });
  };
  assert.deepEqual(solved(1), spikes);
  assert.equal(gain.toFixed(2), "0.96");
  const [{ fired }] = await record(await imported(data, "lif_rockpool"), "input", inputs, ["1-lifneurontorch"]);
  assert.deepEqual(stepsOf(fired), solved(gain));
  console.log(`it fires in rows ${stepsOf(fired)}`);
});

testWithData("in the chain of two cells, the first fires by itself and each spike lifts the second", async (data) => {
  const network = await loadNetwork(join(data, "nir/two_lif_neurons.nir"), { dt_ms: 0.1 });
  const [first, second] = await record(network as never, "in", Array(600).fill([]), ["lif1", "lif2"]);
  // From 0 towards 1.2 with τ of 100 steps, it passes 1 after 100 ln 6 steps.
  const period = Math.ceil(100 * Math.log(6));
  const spikes = [1, 2, 3].map((count) => count * period - 1);
  assert.deepEqual(stepsOf(first.fired), spikes);
  second.v.forEach(([v], step) => {
    const lifts = spikes.filter((at) => at < step).map((at) => -Math.expm1(-0.01) * Math.exp((at + 1 - step) / 100));
    assert.ok(Math.abs(v - lifts.reduce((a, b) => a + b, 0)) < 1e-6, `step ${step}`);
  });
});

const BRAILLE = "braille_noDelay_bias_zero";

function touches(steps: number) {
  const random = new Random("braille");
  return Array.from({ length: steps }, () => [...Array(12).keys()].filter(() => random.chance(0.1)));
}

testWithData("the flat and the nested braille networks behave identically", async (data) => {
  const flat = await record(await imported(data, BRAILLE), "input", touches(500), ["lif1-lif", "lif2"]);
  const nested = await record(await imported(data, `${BRAILLE}_subgraph`), "input", touches(500), [
    "lif1-lif1",
    "lif2",
  ]);
  assert.ok(flat.every(({ fired }) => fired.flat().length > 100));
  assert.deepEqual(nested.map(({ fired }) => fired), flat.map(({ fired }) => fired));
});

testWithData("every braille neuron follows NIR's equations, given the spikes that reach it", async (data) => {
  const given = parametersOf(data, BRAILLE);
  const inputs = touches(500);
  const [hidden, output] = await record(await imported(data, BRAILLE), "input", inputs, ["lif1-lif", "lif2"]);
  const layers = [
    { node: "lif1.lif", ours: hidden, feeds: { "fc1": inputs, "lif1.w_rec": hidden.fired } },
    { node: "lif2", ours: output, feeds: { fc2: hidden.fired } },
  ];
  /** Of a threshold of 1: what rounding weights to 16 bits may add up to. */
  const TOLERANCE = 0.005;
  let worst = 0;
  let spikes = 0;
  let disputed = 0;
  for (const { node, ours, feeds } of layers) {
    const keys = ["tau_syn", "tau_mem", "r", "w_in", "v_leak", "v_threshold"];
    const [tauSyn, tauMem, r, wIn, leak, threshold] = keys.map((key) => given(node, key));
    const affines = Object.entries(feeds).map(([name, fired]) => ({
      fired,
      weight: given(name, "weight"),
      bias: given(name, "bias"),
    }));
    for (let i = 0; i < r.length; i++) {
      const bias = affines.reduce((sum, { bias }) => sum + bias[i], 0);
      const slopes = (current: number, v: number) => [
        (wIn[i] * bias - current) / tauSyn[i],
        (leak[i] - v + r[i] * current) / tauMem[i],
      ];
      let current = 0;
      let v = 0;
      for (let step = 0; step < inputs.length; step++) {
        for (const { fired, weight } of affines) {
          const columns = weight.length / r.length;
          for (const j of fired[step - 1] ?? []) current += wIn[i] * weight[i * columns + j] * DT_S / tauSyn[i];
        }
        // The midpoint method.
        for (let substep = 0, h = DT_S / 50; substep < 50; substep++) {
          const first = slopes(current, v);
          const second = slopes(current + first[0] * h / 2, v + first[1] * h / 2);
          current = current + second[0] * h;
          v = v + second[1] * h;
        }
        const fired = ours.fired[step].includes(i);
        if (fired !== v > threshold[i]) {
          disputed++;
          assert.ok(Math.abs(v - threshold[i]) < TOLERANCE, `${node} ${i} in step ${step}: ${v}`);
        }
        if (fired) {
          v = 0;
          spikes = spikes + 1;
        }
        worst = Math.max(worst, Math.abs(v - ours.v[step][i]));
      }
    }
  }
  console.log(`${spikes} spikes, ${disputed} disputed; voltages differ by at most ${worst.toExponential(1)}`);
  assert.ok(spikes > 500);
  assert.ok(worst < TOLERANCE);
});
