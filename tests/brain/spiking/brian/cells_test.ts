import assert from "node:assert/strict";
import type { NetworkDescription } from "../../../../brain/spiking/network/description.ts";
import { Simulation } from "../../../../brain/spiking/simulation.ts";
import { testWith } from "../../../needs.ts";
import { BACKENDS, brian, train } from "./brian.ts";
import { forcing, play } from "./forcing.ts";

interface Case {
  model: string;
  dt_ms: number;
  steps: number;
  cells: Record<string, number>[];
  trains: { steps: number[]; receptor: string; weight: number; delay_ms: number }[];
  [setting: string]: unknown;
}

/** Regular spiking, bursting, chattering, fast spiking and low threshold (Izhikevich 2003, figure 2). */
const NAMED = [[0.02, 0.2, -65, 8], [0.02, 0.2, -55, 4], [0.02, 0.2, -50, 2], [0.1, 0.2, -65, 2], [0.02, 0.25, -65, 2]];

const izhikevich = (scheme: string, current: number, trains: Case["trains"], dt_ms = 1): Case => ({
  model: "izhikevich",
  scheme,
  dt_ms,
  steps: dt_ms === 1 ? 500 : 2500,
  trains,
  cells: NAMED.map(([a, b, c, d]) => ({ a, b, c, d, current })),
});
const PULSES = [
  { steps: train("up", 500, 0.1), receptor: "pulse", weight: 16, delay_ms: 3 },
  { steps: train("down", 500, 0.05), receptor: "pulse", weight: -6, delay_ms: 1 },
];

const synaptic = (excitatory: number, inhibitory: number) => [
  { steps: train("up", 5000, 0.02), receptor: "excitatory", weight: excitatory, delay_ms: 1.5 },
  { steps: train("down", 5000, 0.005), receptor: "inhibitory", weight: inhibitory, delay_ms: 0.1 },
];

const integrateAndFire = (synapses: string, currents: number[], trains: Case["trains"]): Case => ({
  model: "integrate-and-fire",
  synapses,
  dt_ms: 0.1,
  steps: 5000,
  trains,
  cells: currents.map((current, i) => ({ current, refractory_ms: [5, 0, 2][i], reset_mv: [-60, -65, -55][i] })),
});

const NO_CHANNELS = { leak_us: 0, m_us: 0, m_tau_ms: 303, ahp_us: 0, calcium_step: 30, a_us: 0 };

const ncs = (current: number, trains: Case["trains"]): Case => ({
  model: "ncs",
  dt_ms: 0.1,
  steps: 5000,
  trains,
  a_off_tau: { tau_ms: [100, 60], below_mv: [-30] },
  cells: [
    { leak_us: 0.002 },
    { m_us: 0.00075 },
    { ahp_us: 0.054 },
    { a_us: 0.13 },
    { m_us: 0.01, m_tau_ms: 1500, ahp_us: 0.02, a_us: 0.05 },
  ].map((own) => ({ current, ...NO_CHANNELS, ...own })),
});

const INTERNEURONS: Case = {
  model: "ncs",
  dt_ms: 0.1,
  steps: 10_000,
  trains: [],
  a_off_tau: { tau_ms: [100, 100], below_mv: [0] },
  cells: [{ m_us: 0.00075 }, { ahp_us: 0.054 }, { ahp_us: 0.054, m_us: 0.01, m_tau_ms: 1500 }, { a_us: 0.13 }]
    .flatMap((own) => [0.15, 0.25, 0.35].map((current) => ({ current, ...NO_CHANNELS, ...own }))),
};

const CASES: Record<string, Case> = {
  "Izhikevich cells of 2003 under spike trains": izhikevich("original", 1, PULSES),
  "NeMo's Izhikevich cells under spike trains": izhikevich("nemo", 1, PULSES),
  "Izhikevich cells with decaying currents under spike trains": {
    ...izhikevich("nemo", 0, [
      { steps: train("up", 500, 0.05), receptor: "excitatory", weight: 14, delay_ms: 3 },
      { steps: train("down", 500, 0.02), receptor: "inhibitory", weight: -6, delay_ms: 1 },
    ]),
    model: "izhikevich-synaptic",
  },
  "current-based cells under a current": integrateAndFire("current", [11, 15, 30], []),
  "current-based cells under spike trains": integrateAndFire("current", [0, 3, 6], synaptic(20, -9)),
  "conductance-based cells under a current": integrateAndFire("conductance", [11, 15, 30], []),
  "conductance-based cells under spike trains": integrateAndFire("conductance", [0, 3, 6], synaptic(0.6, 2)),
  "NCS cells with M, AHP and A channels under a current": ncs(0.25, []),
  "NCS cells with M, AHP and A channels under spike trains": ncs(0.05, synaptic(0.004, 0.006)),
  "the four NCS interneuron types": INTERNEURONS,
};

/**
 * Under a steady current, these schemes magnify rounding from spike to spike: Brian2 parts from itself when the current
 * changes by as little as a 32-bit float rounds off the equation's 140. So each interval starts from Brian2's state.
 */
const CHAOTIC: Record<string, Case> = {
  "Izhikevich cells of 2003 in steps of 1 ms": izhikevich("original", 10, []),
  "Izhikevich cells of 2003 in steps of 0.1 ms": izhikevich("original", 10, [], 0.1),
  "NeMo's Izhikevich cells in steps of 1 ms": izhikevich("nemo", 10, []),
  "NeMo's Izhikevich cells in steps of 0.1 ms": izhikevich("nemo", 10, [], 0.1),
};
const NUDGES = [0, -(2 ** -16), 2 ** -16];

const nudged = (each: Case): Case => ({
  ...each,
  cells: NUDGES.flatMap((nudge) => each.cells.map((cell) => ({ ...cell, current: cell.current + nudge }))),
});

async function ours({ dt_ms, steps, cells, trains, ...settings }: Case, backend: "cpu" | "gpu") {
  const parameters = Object.keys(cells[0]).map((key) => [key, { each: cells.map((cell) => cell[key]) }]);
  const network = {
    dt_ms,
    populations: {
      cells: { ...settings, size: cells.length, ...Object.fromEntries(parameters) },
      ...Object.fromEntries(trains.map((_, i) => [`train-${i}`, { model: "poisson", size: 1 }])),
    },
    projections: Object.fromEntries(trains.map(({ receptor, weight, delay_ms }, i) => [
      `train-${i}`,
      { from: `train-${i}`, to: "cells", connect: "all-to-all", receptor, weight, delay_ms },
    ])),
  };
  using simulation = await Simulation.open(network as NetworkDescription, { backend });
  const script = trains.flatMap((each, i) => forcing(simulation, `train-${i}`, [each.steps]));
  const fired = cells.map((): number[] => []);
  for (const activity of await play(simulation, script, steps)) {
    const spikes = activity.spikes("cells");
    spikes.neurons.forEach((neuron, i) => fired[neuron].push(spikes.steps[i]));
  }
  return fired;
}

let answers: Promise<Record<string, { spikes: number[][]; u: number[][] }>> | undefined;
const brians = () =>
  answers ??= brian("cells.py", [], {
    ...CASES,
    ...Object.fromEntries(Object.entries(CHAOTIC).map(([name, each]) => [name, nudged(each)])),
  });

function assertSameSpikes(found: number[][], expected: number[][]) {
  assert.equal(found.length, expected.length);
  const gaps = expected.flatMap((steps, cell) => {
    const both = `cell ${cell}\nBrian2: ${steps}\nours:   ${found[cell]}`;
    assert.ok(steps.length >= 5, `too few spikes to compare: ${both}`);
    assert.equal(found[cell].length, steps.length, both);
    const gaps = steps.map((step, i) => Math.abs(step - found[cell][i]));
    assert.ok(Math.max(...gaps) <= 1, both);
    return gaps;
  });
  console.log(`${gaps.filter((gap) => gap === 0).length} of ${gaps.length} spikes in the very same step`);
}

for (const [backend, needs] of BACKENDS) {
  for (const [name, each] of Object.entries(CASES)) {
    testWith(needs, `${name} fire within a step of Brian2's, on the ${backend}`, async () => {
      const expected = (await brians())[name].spikes;
      assertSameSpikes(await ours(each, backend), expected);
    });
  }

  for (const [name, each] of Object.entries(CHAOTIC)) {
    testWith(needs, `${name} keep Brian2's every interval under a current, on the ${backend}`, async () => {
      const { spikes, u } = (await brians())[name];
      const own = (cell: number) => spikes[cell % each.cells.length];
      const parts = spikes.some((twin, cell) => twin.some((step, i) => Math.abs(step - own(cell)[i]) > 1));
      assert.ok(parts, "Brian2 agrees with itself, so whole trains should be compared");

      const intervals = each.cells.flatMap((cell, i) =>
        spikes[i].map((_, n) => ({
          cell,
          owner: i,
          start: n === 0 ? 0 : spikes[i][n - 1] + 1,
          ...n === 0 ? { v: -65, u: -65 * cell.b } : { v: cell.c, u: u[i][n - 1] + cell.d },
        }))
      );
      const initial = { v: { each: intervals.map(({ v }) => v) }, u: { each: intervals.map(({ u }) => u) } };
      const fired = await ours({ ...each, cells: intervals.map(({ cell }) => cell), initial }, backend);
      const found = each.cells.map((_, i) =>
        intervals.flatMap(({ owner, start }, n) => owner === i ? [start + fired[n][0]] : [])
      );
      assertSameSpikes(found, spikes.slice(0, each.cells.length));
    });
  }
}
