import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { PLOTS, SAID, SAY, SWITCHBOARD } from "../../../mqtt/topics/bridge.ts";
import { REPORTS, WEIGHTS } from "../../../mqtt/topics/network.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";
import { NETWORK } from "./lab.ts";

const site = (more: string) =>
  `version: 1
site: lab
agents:
  network: { network: net.yaml, backend: cpu }
  bridge:
    socketServer: { port: 0 }
    config:
      input:
        NCSReportCollection1: { type: RASTER, NCSReport1: { connection: TWO, plotname: Spikes } }
        NCSReportCollection2: { type: VOLTAGE, plot: "YES", NCSReport1: { connection: one } }
        NCSReportCollection3: { type: WEIGHT, tabIndex: 2, NCSReport1: { connection: syn_EE } }
      output:
        NCSStim1: { type: TIMED_OUTPUT, command: go on, connection: two, output: 1e6, frequency: 13, duration: 2, num_outputs: 3 }
        NCSStim2: { type: DYNAMIC_OUTPUT, command: parts, connection: two, gain: 1e6, duration: 1 }
        NCSStim3: { type: STATIC_OUTPUT, command: go on, connection: one, output: 5, duration: 1000 }
        NCSStim4: { type: TIMED_OUTPUT, command: pair, connection: ear, output: 1e6, frequency: 10, duration: 1, num_outputs: 10 }
        NCSStim5: { type: CONTROL, command: loop, output: loop }
        ${more}`;

async function lab() {
  const folder = scratch();
  folder.write("net.yaml", NETWORK);
  const room = await virtualRoom(folder.write("site.yaml", site("")));
  const { collect } = room.watcher;
  const seen = {
    reports: collect(REPORTS),
    said: collect(SAID),
    plots: collect(PLOTS),
    boards: collect(SWITCHBOARD),
    weights: collect(WEIGHTS),
  };
  await room.run(0.5);
  /** Gives the spikes of `two` that follow, as steps from the first and cells. */
  const say = async (text: string, for_s = 0.2) => {
    const from = seen.reports.length;
    await room.ask(SAY, "bridge", { text });
    await room.run(for_s);
    const spikes = seen.reports.slice(from).flatMap(({ spikes }) => spikes.two ?? []);
    return spikes.map(([step, cell]) => [step - spikes[0][0], cell]);
  };
  const weight = async () => (await room.run(2.1), Math.round(seen.weights.at(-1)!.projections[0].mean));
  return {
    ...room,
    ...seen,
    folder,
    say,
    weight,
    [Symbol.asyncDispose]: () => (folder[Symbol.dispose](), room[Symbol.asyncDispose]()),
  };
}

Deno.test("one string starts several stimuli, exact to the tick, and the plots show what follows", async () => {
  await using room = await lab();
  const spikes = await room.say("go on", 0.5);
  assert.deepEqual(spikes.filter(([, cell]) => cell === 3).map(([step]) => step), [0, 1, 13, 14, 26, 27]);
  const [raster, voltage, weight] = room.plots.at(-1)!.plots.map(({ series: [points] }) => points);
  assert.deepEqual([raster.length, Math.round(voltage.at(-1)!), weight.at(-1)], [2 * 24, -55, 2000]);
  assert.deepEqual(room.boards.at(-1)!.tabs.map(({ plots }) => plots.map(({ type }) => type)), [["RASTER", "LINE"], [
    "LINE",
  ]]);
  assert.deepEqual(await room.say("parts 0 1"), [[0, 2], [0, 3]]);
  assert.deepEqual(await room.say("unknown"), []);
  await room.say("ADDSTIM unknown from_TWO 1e6 1");
  assert.equal((await room.say("unknown")).length, 4);
  for (
    const [text, cause] of [["parts x", /by numbers/], ["parts 1 1 1 1 1", /has 4 neurons/], ["loop", /in a circle/], [
      "REWARD syn 1",
      /rewarded/,
    ]] as const
  ) {
    await assert.rejects(room.say(text), cause);
  }
});

Deno.test("controls switch each half of learning, change synapses, save and load, and stop time", async () => {
  await using room = await lab();
  const changes = [];
  for (const mode of ["NONE", "+HEBBIAN", "-HEBBIAN"]) {
    await room.say(`SETWEIGHT syn_EE 1000; SCALEWEIGHT syn_EE 2; SETHEBBIAN syn_EE ${mode};`);
    await room.say("pair");
    changes.push(Math.sign(await room.weight() - 2000));
  }
  assert.deepEqual(changes, [0, 1, -1]);

  await room.say("SETWEIGHT syn_EE 1234; SAVE good; SETWEIGHT syn_EE 1e8");
  assert.equal(await room.weight(), 4000);
  await room.say("LOAD good");
  assert.ok(await room.weight() === 1234);
  assert.ok(existsSync(`${room.state}/network/saved-good.bin`));
  for (const name of ["../out", "/tmp/out", "a/b", ".."]) await assert.rejects(room.say(`SAVE ${name}`), /no path/);
  await assert.rejects(room.say("LOAD other"), /nothing has been saved as other/);

  await room.say("STOP");
  const count = room.reports.length;
  await room.run(1);
  assert.equal(room.reports.length, count);
  await room.say("START");
  assert.ok(room.reports.length > count);
});

Deno.test("a changed config is taken up while it runs, and a broken one leaves the last", async () => {
  await using room = await lab();
  const added = (connection: string) =>
    site(`NCSStim6: { type: STATIC_OUTPUT, command: new, connection: ${connection}, output: 1e6, duration: 1 }`);
  room.folder.write("site.yaml", added("two"));
  await room.run(1.5);
  assert.equal((await room.say("new")).length, 4);
  room.folder.write("site.yaml", added("three"));
  await room.run(1.5);
  assert.match(room.alerts.get("bridge/config")!, /site.yaml:18: .*no population for "three"/);
  room.crash("network");
  await room.run(3);
  assert.equal((await room.say("new")).length, 4);
});
