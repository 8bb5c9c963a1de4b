import assert from "node:assert/strict";
import { izhikevichNetwork } from "../../../brain/spiking/network/built_in.ts";
import { Simulation } from "../../../brain/spiking/simulation.ts";

const { populations, projections, dt_ms } = izhikevichNetwork(70_000, 12);
/** Just large enough to be sorted, with targets on two pages. */
const NETWORK = {
  dt_ms,
  populations,
  projections: { only: { ...projections!.excitation, connect: { fan_out: 301 } } },
};

Deno.test("synapses that were sorted as their spikes fired give the same voltages as those read from the table", async () => {
  using sorted = await Simulation.open(NETWORK, { backend: "cpu", threads: 3 });
  using direct = await Simulation.open(NETWORK, { backend: "cpu", threads: 1 });
  assert.ok(sorted.size.bytes > 7.5 * sorted.size.synapses, "it has no trays");
  const first = await sorted.save();
  const voltages = async (simulation: Simulation, afterStep = async () => {}) => {
    for (let step = 0; step < 40; step++) {
      // Every seventh burst is too large for a tray.
      simulation.force("excitatory", Array.from({ length: step % 7 === 3 ? 3000 : 60 }, (_, i) => 17 * i + step));
      await simulation.run(1);
      await afterStep();
    }
    return [...await simulation.get("excitatory", "v"), ...await simulation.get("inhibitory", "v")];
  };
  // Restoring empties the trays.
  const expected = await voltages(direct, async () => await direct.restore(await direct.save()));
  assert.ok(new Set(expected).size > 60_000);
  // A failing `deepEqual` would take minutes to describe the difference.
  const differing = async () => (await voltages(sorted)).filter((v, i) => !Object.is(v, expected[i])).length;
  assert.equal(await differing(), 0);
  await sorted.restore(first);
  assert.equal(await differing(), 0);
});
