import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { rawMidiPath } from "../../../edge/link/raw_midi.ts";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { HOST } from "../../../mqtt/topics/hosts.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { scratch, testWith } from "../../needs.ts";
import { startMosquitto } from "../../support/brokers.ts";
import { innervate, launch, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { plugIn } from "../../support/serial.ts";
import { eventually, until } from "../../support/waiting.ts";
import { readFile, readWire, siteText } from "./stage.ts";

const ACTIVE_SENSING = 0xfe;
const PITCH = 0x45;
const PROGRAM = 19;

/** The real agent in a process of its own, and a synthesiser on loopback that keeps all that it is sent. */
async function rig(link: (port: number, folder: string) => string) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const broker = stack.use(await startMosquitto());
  const bytes: number[] = [];
  /** How many bytes had come before each. */
  const connections: number[] = [];
  const { port } = stack.use(
    await serveOnLoopback(() => (connections.push(bytes.length), { write: (some) => bytes.push(...some), close() {} })),
  );
  const watcher = stack.use(await probe("watcher", onPort(broker.port)));
  const music = { link: link(port, folder.path), record: "takes" };
  const site = folder.write("site.yaml", siteText({ music }, { broker: { url: `mqtt://127.0.0.1:${broker.port}` } }));
  return {
    bytes,
    connections,
    hosts: watcher.collect(HOST),
    port,
    folder: folder.path,
    alerts: watcher.watch().alerts,
    start: () => stack.use(startInnervate(["up", site, "--state", folder.path, "--json"])),
    /** An organ's note of half a minute, sent until it is heard. */
    async hold() {
      const from = bytes.length;
      await until("the note", () => {
        const note = { at_ms: Date.now(), length_ms: 30_000, track: 1, program: PROGRAM, pitch: PITCH, velocity: 90 };
        watcher.bus.publish(NOTES, { notes: [note] });
        return bytes.includes(0x90, from);
      });
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

testWith(
  ["mido", "mosquitto"],
  "a note that kill -9 leaves is ended at once, and the file is whole",
  async () => {
    await using stage = await rig((port) => `tcp:127.0.0.1:${port}`);
    const up = stage.start();
    await stage.hold();
    const takes = `${stage.folder}/takes`;
    const name = await until("a save", () => existsSync(takes) && readdirSync(takes).find((f) => f.endsWith(".mid")));
    assert.ok(stage.bytes.includes(ACTIVE_SENSING));
    assert.equal((await readWire(stage.bytes)).stuck, 1);

    const before = stage.connections.length;
    Deno.kill(stage.hosts.at(-1)!.processes[0].pid!, "SIGKILL");
    // The first to connect is the supervisor, and the second is the next run.
    const restart = await until("the next start", () => stage.connections[before + 1]);
    assert.equal((await readWire(stage.bytes.slice(0, restart))).stuck, 0);
    const { notes, stuck } = await readFile(`${takes}/${name}`);
    assert.deepEqual([notes[0].pitch, stuck], [PITCH, 0]);

    await stage.hold();
    await up.stop();
    await eventually(async () => assert.equal((await readWire(stage.bytes)).stuck, 0));
  },
);

testWith(
  ["mido", "mosquitto", "socat"],
  "the supervisor ends the note of a frozen agent on a raw MIDI device",
  async () => {
    await using stage = await rig((_port, folder) => `midi:${folder}/port`);
    const path = `${stage.folder}/port`;
    await launch("mkfifo", [path]).done;
    await using _plug = launch("socat", ["-u", `open:${path},rdwr`, `tcp:127.0.0.1:${stage.port}`]);
    const up = stage.start();
    await stage.hold();
    const music = () => stage.hosts.at(-1)!.processes[0];
    await until("the agent to be running", () => music().state === "running");
    Deno.kill(music().pid!, "SIGSTOP");
    await until("the kill", () => up.output.stderr.includes("it hung"));
    // This comes before the next run has started, which would end the note too.
    await up.stop("SIGKILL");
    assert.match(up.output.stderr, /it hung for 0.7 s/);
    await eventually(async () => assert.equal((await readWire(stage.bytes)).stuck, 0));
  },
);

for (const scheme of ["midi", "serial"]) {
  testWith(
    ["mido", "mosquitto", "socat"],
    `a ${scheme} port that is plugged in again gets its programs again`,
    async () => {
      await using stage = await rig((_port, folder) => `${scheme}:${folder}/port`);
      const path = `${stage.folder}/port`;
      // A named pipe is, like an ALSA device, no terminal.
      if (scheme === "midi") await launch("mkfifo", [path]).done;
      const plug = () =>
        scheme === "midi"
          ? launch("socat", ["-u", `open:${path},rdwr`, `tcp:127.0.0.1:${stage.port}`])
          : plugIn(path, stage.port);
      const agent = stage.start();
      {
        await using _plug = await plug();
        await stage.hold();
      }
      await until("the alert", () => stage.alerts.get("music/synthesiser")?.includes(path));
      stage.bytes.length = 0;
      await using _plug = await plug();
      await stage.hold();
      await until("the alert to clear", () => stage.alerts.size === 0);
      await agent.stop();
      await until("the safe state", () => stage.bytes.slice(-3).join() === `${0xbf},123,0`);
      const { notes, stuck } = await readWire(stage.bytes);
      assert.deepEqual([notes[0].program, stuck], [PROGRAM, 0]);
    },
  );
}

Deno.test("a card is found by its name, whatever its number", () => {
  using cards = scratch();
  Deno.mkdirSync(`${cards.path}/card12`);
  Deno.symlinkSync("card12", `${cards.path}/UM1`);
  assert.deepEqual(["UM1", "UM1,1"].map((name) => rawMidiPath(name, cards.path)), [
    "/dev/snd/midiC12D0",
    "/dev/snd/midiC12D1",
  ]);
  assert.throws(() => rawMidiPath("UM2", cards.path), /no sound card UM2/);
});

Deno.test("check refuses a datagram link, one port for two synthesisers, and three speakers on one", async () => {
  using folder = scratch();
  const speaker = { x_m: 0, y_m: 0, z_m: 3 };
  const cases: [object, RegExp][] = [
    [{ link: "udp:127.0.0.1:5004" }, /link: must be midi:CARD/],
    [{ link: "midi:UM1", matrix: { a: { link: "midi:UM1", speakers: [speaker] } } }, /matrix.a.link: .* given twice/],
    [{ link: "twin", speakers: [speaker, speaker, speaker] }, /left and right/],
  ];
  for (const [music, cause] of cases) {
    assert.match((await innervate("check", folder.write("site.yaml", siteText({ music })))).stderr, cause);
  }
});
