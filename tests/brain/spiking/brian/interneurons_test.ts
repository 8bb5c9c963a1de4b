// The four interneuron types of Thibeault (2012), figure 2.2. The thesis gives no channel values: these, and the
// expected figures, come from a separate implementation of its equations in double precision. The thesis does not say
// whether the gates move before the currents are summed, which is worth a step in an interval, and one spike a second
// in the delayed cell. We take one Euler step of both, and cells_test.ts holds all four types to Brian2's very spikes.
import assert from "node:assert/strict";
import { Simulation } from "../../../../brain/spiking/simulation.ts";

const CURRENTS_NA = [0.15, 0.25, 0.35];
const BURSTING = { ahp_us: 0.054, calcium_step: 30, calcium_tau_ms: 70 };

/** A step of one second from rest, at each current. */
async function clamp(channels: Record<string, number>) {
  using simulation = await Simulation.open(
    { dt_ms: 0.1, populations: { cells: { model: "ncs", size: CURRENTS_NA.length, ...channels } } },
    { backend: "cpu" },
  );
  simulation.inject("cells", CURRENTS_NA);
  const { steps, neurons } = (await simulation.run(10_000)).spikes("cells");
  const cells = CURRENTS_NA.map((_, cell) => {
    const own = steps.filter((_, i) => neurons[i] === cell);
    return { count: own.length, first_ms: own[0] / 10, gaps_ms: own.slice(1).map((step, i) => (step - own[i]) / 10) };
  });
  return { counts: cells.map(({ count }) => count), cells, ...cells[1] };
}

function assertNear(found: number[], expected: number[], within: number) {
  assert.ok(expected.every((value, i) => Math.abs(found[i] - value) <= within + 1e-9), `${found} is not ${expected}`);
}

Deno.test("a classic non-accommodating cell fires at once, and steadily", async () => {
  const { counts, first_ms, gaps_ms } = await clamp({ m_us: 0.00075 });
  assert.deepEqual(counts, [92, 148, 189]);
  assertNear([first_ms, Math.min(...gaps_ms), Math.max(...gaps_ms)], [4.4, 6.5, 6.8], 0.1);
});

Deno.test("a bursting non-accommodating cell opens with a burst, and then keeps its pace", async () => {
  const { counts, gaps_ms } = await clamp(BURSTING);
  assert.deepEqual(counts, [40, 52, 62]);
  assertNear(gaps_ms, [6.5, 6.9, 8.6, 13.6, 18.9], 0.2);
  assertNear([Math.min(...gaps_ms.slice(7)), Math.max(...gaps_ms.slice(7))], [20.2, 20.2], 0.1);
});

Deno.test("a bursting accommodating cell opens with a burst, and then goes on slowing", async () => {
  const { counts, gaps_ms, cells } = await clamp({ ...BURSTING, m_us: 0.01, m_tau_ms: 1500 });
  assert.deepEqual(counts, [30, 45, 55]);
  assert.ok(gaps_ms.slice(0, 3).every((gap_ms) => gap_ms < 10), `${gaps_ms}`);
  assert.ok(gaps_ms[10] < gaps_ms[20], `${gaps_ms}`);
  assert.ok(gaps_ms[20] < gaps_ms[40], `${gaps_ms}`);
  assertNear([gaps_ms.at(-1)!], [25.5], 0.1);
  assertNear([cells[0].gaps_ms.at(-1)!], [45], 0.5);
});

Deno.test("a delayed non-accommodating cell waits, the longer for a weaker current, and then speeds up", async () => {
  const { counts, gaps_ms, cells } = await clamp({ a_us: 0.13 });
  assertNear(counts, [29, 103, 157], 1);
  assertNear(cells.map(({ first_ms }) => first_ms), [278, 106, 46], 1);
  assertNear([gaps_ms[0], gaps_ms.at(-1)!], [11.7, 8.5], 0.1);
});
