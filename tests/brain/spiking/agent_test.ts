import assert from "node:assert/strict";
import { Pacer } from "../../../brain/spiking/agent/pacer.ts";
import { RemoteLoop } from "../../../brain/spiking/agent/remote_loop.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { startHost } from "../../../exhibit/operations/host.ts";
import { rehearse } from "../../../exhibit/operations/rehearsal.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { ACTIVITY, LEARN, NETWORK, SIGNALS, STIMULATE, WEIGHTS } from "../../../mqtt/topics/network.ts";
import { GOALS } from "../../../mqtt/topics/room.ts";
import { scratch, testWith } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { probe } from "../../support/probe.ts";
import { freePort } from "../../support/waiting.ts";

const PLASTIC = {
  populations: {
    touch: { model: "poisson", size: 50, rate_hz: 30 },
    cells: { model: "izhikevich", size: 20 },
  },
  projections: {
    feed: { from: "touch", to: "cells", connect: "all-to-all", weight: 3, stdp: { limit: 6, depression: 0 } },
    paid: { from: "touch", to: "cells", connect: "all-to-all", weight: 1, stdp: { limit: 2, rewarded: true } },
  },
};

function siteIn(folder, network, keys = {}) {
  folder.write("net.yaml", JSON.stringify(network));
  const agents = { network: { network: "net.yaml", backend: "cpu", ...keys } };
  return folder.write("site.yaml", JSON.stringify({ version: 1, site: "lab", agents }));
}

/** The agent in virtual time, seen from the bus by an agent called `modes`. Its state stays in the folder. */
async function lab(folder, network, keys = {}, isFatal = (_error) => true) {
  const site = await loadSite(siteIn(folder, network, keys), KINDS);
  const stack = new AsyncDisposableStack();
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  const watcher = stack.use(await probe("modes", { connect, clock, site }));
  const [activity, weights, described] = [ACTIVITY, WEIGHTS, NETWORK].map((topic) => watcher.collect(topic));
  const signals = [];
  watcher.bus.subscribe(SIGNALS, (value, { agent }) => agent === "network" && signals.push(value));
  const seen = watcher.watch();
  const agents = site.agents.filter(({ id }) => id === "network");
  const host = stack.use(
    await startHost({ site, agents, connect, clock, seed: 1, state: folder.path, sink() {}, isFatal }),
  );
  const run = (s) => Promise.race([clock.advance(1000 * s), host.failed.then((error) => Promise.reject(error))]);
  await run(0.01);
  return {
    run,
    activity,
    described,
    ...seen,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
    output: (name) => signals.at(-1).values[name],
    weights: (name) => weights.at(-1).projections.find((each) => each.name === name),
    async send(topic, value, seconds) {
      const stop = watcher.clock.every(100, () => watcher.bus.publish(topic, value));
      await run(seconds);
      stop();
    },
    async ask(command, request) {
      const reply = watcher.bus.request(command, "network", request);
      reply.catch(() => {});
      await run(0.001);
      return await reply;
    },
  };
}

function near(actual, expected, within) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);
}

Deno.test("values from other agents go through a network and come out decoded", async (t) => {
  using folder = scratch();
  const angle = { range: [0, 360], code: "population", wrap: true };
  const relay = (from, to) => ({ from, to, connect: "one-to-one", receptor: "pulse", weight: 400 });
  const [source, cell] = ["poisson", "integrate-and-fire"].map((model) => ({ model, size: 400 }));
  await using net = await lab(folder, {
    populations: { level: source, ring: source, "level-out": cell, "ring-out": cell },
    projections: { a: relay("level", "level-out"), b: relay("ring", "ring-out") },
  }, {
    inputs: {
      joy: { population: "level", from: "modes/goals", field: "happiness" },
      angle: { population: "ring", ...angle, lasts: "300ms" },
    },
    outputs: { joy: { population: "level-out" }, angle: { population: "ring-out", ...angle } },
  });
  const goals = (happiness) => ({ survival: 1, recognition: 1, interaction: 1, visitors: 0, happiness });

  await t.step("by rate", async () => {
    for (const happiness of [0.2, 0.7]) {
      await net.send(GOALS, goals(happiness), 0.8);
      near(net.output("joy"), happiness, 0.05);
    }
  });

  await t.step("by population code, on both sides of the wrap and on it", async () => {
    for (const angle of [90, 355, 5, 360, -20]) {
      await net.send(SIGNALS, { values: { angle } }, 0.8);
      near((net.output("angle") - angle + 540) % 360 - 180, 0, 4);
    }
  });

  await t.step("an input that stops coming ends, and a silent population code is left out", async () => {
    await net.run(0.2);
    assert.ok(net.activity.at(-1).populations[1].rate_hz > 10);
    await net.run(0.3);
    assert.equal(net.activity.at(-1).populations[1].rate_hz, 0);
    await net.run(1.5);
    assert.deepEqual([net.output("joy"), net.output("angle")], [0, undefined]);
  });

  await t.step("a stimulus holds in a wired population, and the input adds to it", async () => {
    await net.ask(STIMULATE, { population: "level", rate_hz: 30 });
    await net.send(GOALS, goals(0.2), 0.8);
    near(net.output("joy"), 0.5, 0.05);
  });

  await t.step("the frames of activity join up", () => {
    assert.ok(net.activity.length > 50);
    net.activity.forEach(({ from_s }, i) => assert.equal(from_s, net.activity[i - 1]?.to_s ?? 0));
  });
});

Deno.test("an input whose field can never be a number is refused with the site file", async () => {
  using folder = scratch();
  for (
    const [from, field, message] of [
      ["modes/goals", "hapiness", /did you mean "happiness"/],
      ["modes/goals", undefined, /must name one of survival/],
      ["modes/mode", "mode", /is text/],
      ["tracker/tracks", "tracks.x_m", /index from 0/],
    ]
  ) {
    const file = siteIn(folder, PLASTIC, { inputs: { x: { population: "touch", from, field } } });
    await assert.rejects(loadSite(file, KINDS), message);
  }
});

Deno.test("stimulate fires and drives neurons, and a runaway raises one alert that clears", async () => {
  using folder = scratch();
  await using net = await lab(folder, { populations: { cells: { model: "integrate-and-fire", size: 100 } } });
  await assert.rejects(net.ask(STIMULATE, { population: "cels", fire: [1] }), /did you mean "cells"/);
  await assert.rejects(net.ask(STIMULATE, { population: "cells", fire: [100], current: 50 }), /no neuron 100/);
  await assert.rejects(net.ask(STIMULATE, { population: "cells", fire: [1], rate_hz: 5 }), /takes current/);
  await assert.rejects(net.ask(STIMULATE, { population: "cells", fire: [2], current: [1] }), /given 1 values/);
  await net.ask(STIMULATE, { population: "cells", fire: [3, 99] });
  await net.run(0.3);
  assert.deepEqual(net.activity.flatMap(({ populations }) => populations[0].rows), [3, 99]);

  await net.ask(STIMULATE, { population: "cells", current: 1000 });
  await net.run(1);
  assert.match(net.alerts.get("network/runaway-cells"), /cells has run away/);
  const { at_ms, rows } = net.activity.at(-1).populations[0];
  near(at_ms.length, 2000, 20);
  assert.deepEqual([new Set(at_ms).size, new Set(rows).size], [100, 100], "thinning spares every step and row");
  await net.ask(STIMULATE, { population: "cells", current: 0 });
  await net.run(0.5);
  assert.deepEqual([net.raised, [...net.alerts]], [["network/runaway-cells"], []]);
});

Deno.test("learn switches and rewards STDP, and what was learnt survives a restart", async () => {
  using folder = scratch();
  let learnt;
  {
    await using net = await lab(folder, PLASTIC);
    await assert.rejects(net.ask(LEARN, { projection: "fed", learning: 0 }), /did you mean "feed"/);
    await assert.rejects(net.ask(LEARN, { projection: "feed", learning: 0, reward: 1 }), /rewarded: true/);
    await net.run(1);
    await net.ask(LEARN, { projection: "feed", learning: 0 });
    learnt = net.weights("feed");
    assert.ok(learnt.mean > 3.1);
    assert.ok(learnt.learning === 0);
    await net.run(1.5);
    assert.equal(net.weights("paid").mean, 1);
    await net.ask(LEARN, { projection: "paid", reward: 1 });
    assert.notEqual(net.weights("paid").mean, 1);
    assert.deepEqual(net.weights("feed"), learnt);
  }
  await using again = await lab(folder, PLASTIC);
  assert.deepEqual(again.weights("feed"), learnt);
  await again.run(0.2);
  near(again.activity[0].from_s, 2.5, 0.03);
});

Deno.test("the pacer reports lag, gives time up with an alert, and recovers", async () => {
  const clock = new VirtualClock();
  await using agent = await probe("network", { clock, connect: new LocalBroker(clock).connect });
  const { alerts, raised } = agent.watch();
  let cost_ms = 5;
  let periods = 0;
  let busy = Promise.resolve();
  const pacer = new Pacer(
    agent.context,
    20,
    () => busy = busy.then(() => clock.sleep(cost_ms)).then(() => void periods++),
  );
  await clock.advance(1010);
  assert.deepEqual([periods, pacer.lag_ms, pacer.lost_ms], [50, 5, 0]);

  // At half speed it falls behind by half of the time that passes.
  cost_ms = 40;
  await clock.advance(1000);
  near(pacer.lag_ms, 500, 40);
  assert.deepEqual([pacer.lost_ms, raised], [0, []]);
  await clock.advance(9000);
  assert.ok(alerts.has("network/lagging"));
  assert.ok(pacer.lag_ms < 1200);

  cost_ms = 5;
  await clock.advance(12_000);
  assert.deepEqual([pacer.lag_ms, raised, [...alerts]], [5, ["network/lagging"], []]);
  near(pacer.lost_ms, 4500, 550);
  near(20 * periods + pacer.lost_ms, clock.now_ms(), 40);
});

Deno.test("a rehearsal with a network repeats, and another seed of the network changes it", async () => {
  using folder = scratch();
  const digest = async (seed) => {
    const site = await loadSite(siteIn(folder, PLASTIC, { seed, threads: 2 }), KINDS);
    const agents = site.agents.filter(({ id }) => id === "network");
    return (await rehearse({ ...site, agents }, { duration_s: 2.5, seed: 1, sink: () => () => {} })).digest;
  };
  const first = await digest(1);
  assert.equal(await digest(1), first);
  assert.notEqual(await digest(2), first);
});

Deno.test("a rehearsal repeats though a bridge gives its network several commands at one instant", async () => {
  const digests = new Set();
  for (let run = 0; run < 4; run++) {
    const { json } = await innervate("rehearse", "colours", "--for", "15s", "--json");
    digests.add(json().digest);
  }
  assert.equal(digests.size, 1);
});

Deno.test("up ends cleanly with a network on several threads, and leaves a checkpoint", async () => {
  using folder = scratch();
  const broker = ["--set", `broker.url=mqtt://127.0.0.1:${freePort()}`, "--set", "broker.embedded_on=local"];
  const file = siteIn(folder, PLASTIC, { threads: 3 });
  const { code, stderr } = await innervate("up", file, "--for", "300ms", "--state", folder.path, ...broker);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /on 3 threads/);
  assert.ok([...Deno.readDirSync(`${folder.path}/network`)].some(({ name }) => /^checkpoint-.*\.bin$/.test(name)));
});

testWith(["vulkan"], "a network whose GPU is lost resumes on the CPU, with what it had learnt", async () => {
  using folder = scratch();
  const lost = new Error("the device was lost");
  await using network = await lab(
    folder,
    PLASTIC,
    { backend: "gpu", checkpoint_every: "1s" },
    (error) => error !== lost,
  );
  await network.run(2.1);
  const learnt = network.weights("feed").mean;
  assert.match(network.described.at(-1).backend, /GPU/);
  assert.ok(learnt > 3.05, `${learnt}`);

  const { call } = RemoteLoop.prototype;
  RemoteLoop.prototype.call = () => (RemoteLoop.prototype.call = call, Promise.reject(lost));
  network.activity.length = 0;
  await network.run(0.8);
  assert.doesNotMatch(network.described.at(-1).backend, /GPU/);
  assert.match(network.alerts.get("network/gpu-lost"), /running on the CPU.*the device was lost/);
  assert.ok(network.activity.length > 2);
  near(network.weights("feed").mean, learnt, (learnt - 3) / 4);
});
