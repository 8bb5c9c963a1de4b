import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { Simulation } from "../../../brain/spiking/simulation.ts";
import { exercise, mixed } from "./mixed.ts";

const NETWORK = mixed({ recurrent: true });

async function outcome(simulation: Simulation, periods: number) {
  const spikes = await exercise(simulation, periods);
  return {
    spikes,
    weights: await simulation.weights("timing"),
    paid: await simulation.weights("paid"),
    v: await simulation.get("ncs", "v"),
  };
}

Deno.test("a run gives identical spikes, weights and voltages on any number of threads, and others for another seed", async () => {
  using one = await Simulation.open(NETWORK, { threads: 1 });
  const expected = await outcome(one, 30);
  for (const name of Object.keys(NETWORK.populations)) {
    assert.ok(expected.spikes.filter((s) => s.startsWith(name)).length > 50, name);
  }
  for (const threads of [2, 3, 7]) {
    using many = await Simulation.open(NETWORK, { threads });
    assert.equal(many.backend, `the CPU, on ${threads} threads`);
    assert.deepEqual(await outcome(many, 30), expected);
  }
  using other = await Simulation.open(NETWORK, { threads: 1, seed: 2 });
  assert.notDeepEqual((await outcome(other, 30)).spikes, expected.spikes);
});

Deno.test("a restored run goes on exactly, with spikes in flight and saved-up learning, on other threads too", async () => {
  using first = await Simulation.open(NETWORK, { threads: 1 });
  await exercise(first, 13);
  first.force("nemo", [5]);
  const checkpoint = await first.save();
  const expected = await outcome(first, 15);
  using second = await Simulation.open(NETWORK, { threads: 3 });
  for (const simulation of [second, first]) {
    await simulation.restore(checkpoint);
    assert.deepEqual(await outcome(simulation, 15), expected);
  }
});

Deno.test("stepping one step at a time, without waiting, is the same as one long run", async () => {
  using whole = await Simulation.open(NETWORK, { threads: 2 });
  using stepped = await Simulation.open(NETWORK, { threads: 1 });
  const expected = (await whole.run(300)).spikes("izh").neurons;
  const parts = await Promise.all(Array.from({ length: 300 }, () => stepped.run(1)));
  assert.deepEqual(parts.flatMap((part) => part.spikes("izh").neurons), expected);
  assert.deepEqual(await stepped.save(), await whole.save());
});

Deno.test("a checkpoint that is damaged, newer or of another network is refused, and changes nothing", async () => {
  using simulation = await Simulation.open(NETWORK, { threads: 1 });
  using other = await Simulation.open(NETWORK, { threads: 1, seed: 2 });
  await simulation.run(10);
  const sound = await simulation.save();
  const newer = sound.with(sound.indexOf("1".charCodeAt(0), 8), "2".charCodeAt(0));
  new DataView(newer.buffer).setUint32(newer.length - 4, crc32(newer.subarray(0, -4)), true);
  await assert.rejects(simulation.restore(newer), /format version 2.*upgrade/);
  await assert.rejects(simulation.restore(sound.with(999, ~sound[999])), /damaged or cut short/);
  await assert.rejects(simulation.restore(sound.subarray(0, 1001)), /damaged or cut short/);
  await assert.rejects(simulation.restore(new Uint8Array(3)), /not a checkpoint/);
  await assert.rejects(simulation.restore(await other.save()), /another network, or another seed/);
  assert.deepEqual(await simulation.save(), sound);
});
