// The real shaders, on whatever adapter there is: llvmpipe where there is no GPU.
import assert from "node:assert/strict";
import { findAdapter } from "../../../brain/gpu/device.ts";
import type { Backend } from "../../../brain/spiking/backend.ts";
import { faster } from "../../../brain/spiking/choose.ts";
import { openCpu } from "../../../brain/spiking/cpu/backend.ts";
import { openGpu } from "../../../brain/spiking/gpu/backend.ts";
import { BUILT_IN_NETWORKS } from "../../../brain/spiking/network/built_in.ts";
import { planNetwork } from "../../../brain/spiking/network/plan.ts";
import { checkedNetwork } from "../../../brain/spiking/network/read.ts";
import { Simulation } from "../../../brain/spiking/simulation.ts";
import { IS_LONG, testWith } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { sleep } from "../../support/waiting.ts";
import { exercise, mixed } from "./mixed.ts";

/** Without loops, a rounding error can move a spike by a step, but cannot grow. */
const FORWARD = mixed({ recurrent: false });

function assertAgree(ours: string[], expected: string[]) {
  const known = new Set(expected);
  for (const name of Object.keys(FORWARD.populations)) {
    const [found, wanted] = [ours, expected].map((spikes) => spikes.filter((spike) => spike.startsWith(name)));
    const same = found.filter((spike) => known.has(spike)).length;
    assert.ok(wanted.length > 20, `${name}: ${same} of ${wanted.length}`);
    assert.ok(same >= 0.98 * Math.max(found.length, wanted.length), `${name}: ${same} of ${wanted.length}`);
  }
}

testWith(["vulkan"], "the GPU fires the CPU's spikes and learns its weights, for every model and rule", async () => {
  using cpu = await Simulation.open(FORWARD, { backend: "cpu" });
  using gpu = await Simulation.open(FORWARD, { backend: "gpu" });
  const before = { timing: await cpu.weights("timing"), paid: await cpu.weights("paid") };
  assertAgree(await exercise(gpu, 20), await exercise(cpu, 20));
  for (const [name, first] of Object.entries(before)) {
    const ours = await gpu.weights(name);
    const expected = await cpu.weights(name);
    const distance = (a: Float32Array) => a.reduce((sum, weight, i) => sum + Math.abs(weight - expected[i]), 0);
    assert.ok(distance(ours) < 0.01 * distance(first), `${name}: ${distance(ours)} against ${distance(first)} learnt`);
  }
});

testWith(["vulkan"], "a checkpoint moves between the back ends, and repeats a GPU's run exactly", async () => {
  using cpu = await Simulation.open(FORWARD, { backend: "cpu" });
  using gpu = await Simulation.open(FORWARD, { backend: "gpu" });
  await exercise(cpu, 9);
  await gpu.restore(await cpu.save());
  assertAgree(await exercise(gpu, 8), await exercise(cpu, 8));
  const checkpoint = await gpu.save();
  const expected = await exercise(gpu, 8);
  for (const simulation of [cpu, gpu]) await simulation.restore(checkpoint);
  assert.deepEqual(await exercise(gpu, 8), expected);
  assertAgree(await exercise(cpu, 8), expected);
});

testWith(["vulkan"], "splitting synapses over many buffers, and overlapping read-backs, change nothing", async () => {
  const plan = planNetwork(checkedNetwork(mixed({ recurrent: true })), 1);
  using whole = new Simulation(plan, await openGpu(plan, (await findAdapter())!));
  using split = new Simulation(plan, await openGpu(plan, (await findAdapter())!, 20_000));
  assert.deepEqual(await exercise(split, 8), await exercise(whole, 8));
  const parts = await Promise.all([100, 1, 199].map((steps) => split.run(steps)));
  assert.deepEqual(parts.flatMap((part) => part.spikes("izh").steps), (await whole.run(300)).spikes("izh").steps);
  assert.deepEqual(await split.save(), await whole.save());
  await assert.rejects(async () => openGpu(plan, (await findAdapter())!, 100), /pass the GPU's limit of 100 bytes/);
});

if (IS_LONG) {
  testWith(["vulkan"], "the chaotic benchmark networks have the same rates on both back ends", async () => {
    for (
      const [name, time_ms, tolerance] of [["izh-1k", 1000, 0.05], ["cuba", 200, 0.1], ["coba", 200, 0.15], [
        "izh-20k",
        200,
        0.03,
      ]] as const
    ) {
      const [gpu, cpu] = await Array.fromAsync(["gpu", "cpu"] as const, async (backend) => {
        using simulation = await Simulation.open(BUILT_IN_NETWORKS[name], { backend });
        return (await simulation.run(time_ms / simulation.plan.dt_ms)).list.neurons.length;
      });
      assert.ok(cpu > 3000, `${name}: ${gpu} and ${cpu} spikes`);
      assert.ok(Math.abs(gpu / cpu - 1) < tolerance, `${name}: ${gpu} and ${cpu} spikes`);
    }
  });
}

testWith(["vulkan"], "targets beyond the first 65,536 get their own spikes, on both back ends", async () => {
  const edges = [[0, 3], [0, 65_519], [0, 65_520], [1, 139_999]] as [number, number][];
  for (const options of [{ backend: "gpu" }, { threads: 1 }, { threads: 3 }] as const) {
    using simulation = await Simulation.open({
      populations: { source: { model: "poisson", size: 2 }, wide: { model: "izhikevich", size: 140_000 } },
      projections: { far: { from: "source", to: "wide", connect: { edges }, weight: 200, delay_ms: 64 } },
    }, options);
    simulation.force("source", [0, 1]);
    assert.deepEqual((await simulation.run(65)).spikes("wide"), {
      steps: [64, 64, 64, 64],
      neurons: edges.map(([, to]) => to),
    });
  }
});

testWith(
  ["vulkan"],
  "the default never takes an emulated GPU, and takes a real one only if it wins the trial",
  async () => {
    using chosen = await Simulation.open(FORWARD);
    if ((await findAdapter())!.software) {
      assert.deepEqual([chosen.backend, chosen.reason], [
        "the CPU, on 1 thread",
        "there is no hardware GPU",
      ]);
    }
    const { plan } = chosen;
    const slowed = (description: string, delay_ms: number) => async (): Promise<Backend> => {
      const backend = await openCpu(plan, 1);
      const run = backend.run.bind(backend);
      return Object.assign(backend, { description, run: (steps: number) => sleep(delay_ms).then(() => run(steps)) });
    };
    const expected = await exercise(chosen, 4);
    for (const [cpu_ms, gpu_ms, winner] of [[200, 15, "gpu"], [15, 200, "cpu"]] as const) {
      using simulation = new Simulation(plan, ...await faster(plan, slowed("cpu", cpu_ms), slowed("gpu", gpu_ms)));
      assert.equal(simulation.backend, winner);
      assert.deepEqual(await exercise(simulation, 4), expected);
    }
  },
);

if (IS_LONG) {
  testWith(["vulkan"], "memory levels off over 100,000 ticks of the GPU", async () => {
    // In a process of its own, since tests that run beside this one share theirs.
    const { code, json, stderr } = await launch(Deno.execPath(), [
      "run",
      "--allow-all",
      `${import.meta.dirname}/gpu_soak.ts`,
    ]).done;
    assert.equal(code, 0, stderr);
    const { spikes, resident_mb } = json();
    assert.ok(spikes > 100_000);
    assert.ok(resident_mb[9] - resident_mb[4] < 20, `${resident_mb} MB`);
  });
}
