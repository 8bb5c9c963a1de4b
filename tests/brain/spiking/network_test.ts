import assert from "node:assert/strict";
import { decodePopulation, decodeRate, encodePopulation, encodeRate } from "../../../brain/spiking/coding.ts";
import { izhikevichNetwork } from "../../../brain/spiking/network/built_in.ts";
import type { NetworkDescription } from "../../../brain/spiking/network/description.ts";
import { Simulation } from "../../../brain/spiking/simulation.ts";

const open = (network: NetworkDescription) => Simulation.open(network, { backend: "cpu" });
const mean = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b) / values.length;

async function wired(projection: object, size: number | [number, number] = 200) {
  using simulation = await open({
    populations: { a: { model: "izhikevich", size } },
    projections: { p: { from: "a", to: "a", weight: 1, connect: "all-to-all", ...projection } },
  });
  const list = await simulation.synapses("p");
  return { ...list, pairs: new Set(Array.from(list.from, (from, i) => `${from} ${list.to[i]}`)) };
}

Deno.test("each pattern of connections has the synapses that it says", async () => {
  assert.equal((await wired({})).pairs.size, 40_000);
  const lateral = await wired({ autapses: false });
  assert.ok(lateral.pairs.size === 39_800);
  assert.ok(!lateral.pairs.has("7 7"));
  const diagonal = await wired({ connect: "one-to-one" });
  assert.deepEqual([diagonal.to, diagonal.pairs.size], [diagonal.from, 200]);
  assert.ok(Math.abs((await wired({ connect: { probability: 0.25 } })).pairs.size - 10_000) < 4 * Math.sqrt(7500));
  assert.equal((await wired({ connect: { probability: 0 } })).pairs.size, 0);
  const fan = await wired({ connect: { fan_out: 150 } });
  const incoming = [...Map.groupBy(fan.to, (to) => to).values()].map(({ length }) => length);
  assert.ok(fan.pairs.size === 30_000);
  assert.ok(incoming.every((count) => Math.abs(count - 150) < 30));
});

Deno.test("a topographic projection falls off as a Gaussian, across the seam if it wraps", async () => {
  const { from, to } = await wired({ connect: { topographic: { sigma: 0.1, peak: 0.5, wrap: true } } }, [30, 30]);
  assert.ok(Math.abs(from.length / (900 * 0.5 * 2 * Math.PI * 9) - 1) < 0.03);
  const across = Array.from(from, (source, i) => (to[i] % 30 - source % 30 + 45) % 30 - 15);
  assert.ok(Math.abs(Math.sqrt(mean(across.map((d) => d * d))) - 3) < 0.06);
});

Deno.test("weights and delays follow their distributions, and an edge's own are kept to 16 bits", async () => {
  const { weight, delay_ms } = await wired({ weight: { normal: [3, 0.5] }, delay_ms: { uniform: [1, 64] } });
  assert.ok(Math.abs(mean(weight) - 3) < 0.01);
  assert.ok(Math.abs(Math.sqrt(mean(weight.map((w) => (w - 3) ** 2))) - 0.5) < 0.01);
  assert.ok(new Set(delay_ms).size === 64);
  assert.ok(Math.abs(mean(delay_ms) - 32.5) < 0.4);
  const listed = await wired({ connect: { edges: [[5, 1, -0.123, 9], [0, 2, 10], [5, 1]] }, weight: 2, delay_ms: 3 });
  assert.deepEqual([[...listed.from], [...listed.to], [...listed.delay_ms]], [[0, 5, 5], [2, 1, 1], [3, 3, 9]]);
  [10, 2, -0.123].forEach((each, i) => assert.ok(Math.abs(listed.weight[i] - each) <= 10 / 65_534 + 1e-6));
  assert.equal((await wired({ weight: 1.62 })).weight[0], Math.fround(1.62));
});

Deno.test("noise is Gaussian into its tails, and independent between neurons and steps", async () => {
  // Without a leak, and with a time constant of one step, the voltage is the sum of the noise.
  using simulation = await open({
    populations: {
      a: { model: "integrate-and-fire", size: 100_000, leak: 0, tau_ms: 1, noise: 1, rest_mv: 0, threshold_mv: 99 },
    },
  });
  const draws = await Array.fromAsync({ length: 40 }, async () => {
    simulation.set("a", "v", 0);
    await simulation.run(1);
    return await simulation.get("a", "v");
  });
  const all = Float32Array.from(draws.flatMap((draw) => [...draw]));
  // The normal distribution's published upper tails.
  for (const [z, share] of [[0, 0.5], [1, 0.158655], [2, 0.02275], [3, 0.00135], [4, 0.0000317]]) {
    for (const sign of [1, -1]) {
      const count = all.reduce((sum, x) => sum + Number(sign * x > z), 0);
      assert.ok(
        Math.abs(count - share * all.length) < 4 * Math.sqrt(share * all.length),
        `${count} beyond ${sign * z}`,
      );
    }
  }
  for (const lag of [1, 4, 100_000, 100_001]) {
    assert.ok(Math.abs(mean(all.subarray(lag).map((x, i) => x * all[i]))) < 0.002, `${lag}`);
  }
});

Deno.test("a value survives a Poisson population in either code, and across the seam of a circle", async () => {
  using simulation = await open({ populations: { a: { model: "poisson", size: 400 } } });
  const through = async (rates_hz: number | Float64Array) => {
    simulation.set("a", "rate_hz", rates_hz);
    return (await simulation.run(500)).rates_hz("a");
  };
  const line = { range: [-2, 2], peak_hz: 200, width: 0.05 } as const;
  const circle = { ...line, range: [-180, 180], wrap: true } as const;
  assert.ok(Math.abs(decodeRate(await through(encodeRate(1, line)), line) - 1) < 0.06);
  assert.ok(Math.abs(decodePopulation(await through(encodePopulation(-0.7, 400, line)), line)! + 0.7) < 0.02);
  assert.ok(Math.abs(decodePopulation(await through(encodePopulation(177, 400, circle)), circle)! - 177) < 1.5);
  assert.equal(decodePopulation(await through(0), circle), undefined);
});

Deno.test("the guard names a population that runs away or stops being a number, and forgets it after", async () => {
  using simulation = await open({
    populations: { calm: { model: "izhikevich", size: 5, current: 6 }, wild: { model: "integrate-and-fire", size: 5 } },
  });
  const after = async (current: number) => {
    simulation.inject("wild", current);
    await simulation.run(200);
    return simulation.troubles.map(({ message }) => message);
  };
  assert.deepEqual(await after(1000), ["wild has run away: it fires at 1000 Hz, and runaway_hz is 400"]);
  assert.deepEqual(await after(20), []);
  simulation.inject("calm", [0, 0, -1e30, 0, 0]);
  assert.match((await after(0)).join(), /^the voltage of neuron 2 of calm is NaN/);
});

Deno.test("a membrane far quicker than the step settles at once, where Ohm's law puts it", async () => {
  using simulation = await open({
    populations: { a: { model: "integrate-and-fire", size: 1, tau_ms: 0.001, current: 4 } },
  });
  await simulation.run(1);
  assert.deepEqual([...await simulation.get("a", "v")], [-56]);
});

Deno.test("a conductance too great for the step takes the voltage to its equilibrium, and no further", async () => {
  using simulation = await open({
    populations: { a: { model: "integrate-and-fire", size: 1, synapses: "conductance", initial: { inhibitory: 199 } } },
  });
  await simulation.run(1);
  assert.ok(Math.abs((await simulation.get("a", "v"))[0] - (-60 - 199 * 80) / 200) < 1e-3);
  assert.deepEqual((await simulation.run(100)).totals(), [0]);
});

Deno.test("several targets cannot have numbers for names, whose order would be lost", async () => {
  const cell = { model: "izhikevich", size: 1 } as const;
  const projections: NetworkDescription["projections"] = {
    p: { from: "2", to: ["2", "1"], connect: "all-to-all", weight: 1 },
  };
  await assert.rejects(
    open({ populations: { 2: cell, 1: cell }, projections }),
    /"2" needs a name that is not a number/,
  );
});

Deno.test("wrong input is refused by name", async () => {
  using simulation = await open({ populations: { cells: { model: "izhikevich", size: 3 } } });
  assert.throws(() => simulation.inject("cell", 1), /no population "cell"; did you mean "cells"/);
  assert.throws(() => simulation.inject("cells", [1, 2]), /has 3 neurons, and was given 2 values/);
  assert.throws(() => simulation.inject("cells", NaN), /not a finite number/);
  assert.throws(() => simulation.force("cells", [3]), /no neuron 3; it has 0 to 2/);
  assert.throws(() => simulation.set("cells", "rate_hz", 1), /no variable "rate_hz"; the choices are v, u/);
  simulation[Symbol.dispose]();
  assert.throws(() => simulation.run(1), /has been disposed of/);
});

Deno.test("a network that is too large is refused with the number and the limit", async () => {
  await assert.rejects(
    open(izhikevichNetwork(2_000_000, 20)),
    /^InputError: 2,000,000 neurons with 2,000,000,000 synapses need [\d,]+ MB, and the CPU back end's limit is 4,096 MB$/,
  );
  await assert.rejects(wired({ connect: { topographic: { sigma: 1 } } }, [4000, 4000]), /need [\d,]+ MB/);
  await assert.rejects(wired({}, [5000, 5000]), /25000000 neurons pass the limit of 16777216/);
});

Deno.test("a bad parameter is refused with its place, its value and the limit", async () => {
  const cases: [object, object, RegExp][] = [
    [{ tau_ms: { uniform: [-1, 5] } }, {}, /^populations\.a\.tau_ms: must be at least 0\.001, not -1$/],
    [{ tau: 5 }, {}, /tau: is not a known key; did you mean "tau_ms"/],
    [{ model: "hodgkin" }, {}, /model: must be one of izhikevich, izhikevich-synaptic, integrate-and-fire/],
    [{ rest_mv: { each: [1, 2] } }, {}, /lists 2 values for 10 neurons/],
    [{}, { delay_ms: 65 }, /delay_ms: a delay of 65 steps of 1 ms is outside 1 to 64/],
    [{}, { connect: { fan_out: 11 } }, /a fan-out of 11 passes the 10 targets/],
    [{}, { connect: { probability: 2 } }, /probability: must be at most 1, not 2/],
    [{}, { connect: { edges: [[0, 10]] } }, /from 0 to 10 is outside/],
    [{}, { to: "b" }, /to: there is no population "b"/],
    [{}, { weight: undefined }, /weight: is missing/],
    [{}, { stdp: { limit: 0.5 } }, /weights from 1 to 1 are outside 0 to the STDP limit, 0\.5/],
    [{ synapses: "conductance" }, { weight: -1 }, /a conductance cannot be negative/],
    [{}, { receptor: "inhibitory" }, /a positive weight excites, whatever its receptor/],
    [{ model: "poisson" }, {}, /poisson neurons take no synapses/],
  ];
  for (const [population, projection, message] of cases) {
    await assert.rejects(
      open({
        populations: { a: { model: "integrate-and-fire", size: 10, ...population } },
        projections: { p: { from: "a", to: "a", connect: "all-to-all", weight: 1, ...projection } },
      }),
      { message },
    );
  }
});
