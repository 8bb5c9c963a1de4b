import assert from "node:assert/strict";
import { wavHeader } from "../../../core/wav/format.ts";
import { encodeSamples } from "../../../core/wav/samples.ts";
import type { ChannelEvents } from "../../../edge/link/link.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { buildStimulator } from "../../../firmware/build.ts";
import { FIRING, PROBE, STIMULUS, TRACES } from "../../../mqtt/topics/tissue.ts";
import { scratch, testWith } from "../../needs.ts";
import { Chip, clocked, CYCLES_PER_MS, parseHex } from "../../support/avr.ts";
import { innervate, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { virtualRoom } from "../../support/room.ts";
import { freePort, until } from "../../support/waiting.ts";

const siteText = (keys = "", twin = "{}", source = "twin") =>
  `version: 1\nsite: lab\nagents: { twin: ${twin}, tissue: { stimulator: { link: twin }, source: ${source}, ${keys} } }`;

async function rig(text: string, kinds = KINDS) {
  using folder = scratch();
  const room = await virtualRoom(folder.write("site.yaml", text), [], { kinds });
  const firing = room.watcher.collect(FIRING);
  await room.run(2);
  /** Gives the mean firing. */
  const stimulate = async (rates_hz: [number, number], for_s: number, lamp?: number) => {
    const stop = room.watcher.clock.every(
      100,
      () => room.watcher.bus.publish(STIMULUS, { tissue: "tissue", rates_hz, lamp }),
    );
    const from = firing.length;
    await room.run(for_s);
    stop();
    return [0, 1].map((side) =>
      firing.slice(from).reduce((sum, each) => sum + each.rates_hz[side], 0) / (firing.length - from)
    );
  };
  return Object.assign(room, { firing, stimulate });
}

Deno.test("firing rises with the stimulus, which is capped, and is what the linear brain's W says", async () => {
  await using room = await rig(
    siteText("", "{ tissue: { model: linear, placement: [[0, 0], [0.25, 0.1]] } }"),
  );
  await room.stimulate([2, 0], 2);
  for (const [asked_hz, given_hz] of [[10, 10], [30, 30], [50, 50], [5000, 60]]) {
    await room.stimulate([asked_hz, 0.9 * asked_hz], 1);
    const [left_hz, right_hz] = await room.stimulate([asked_hz, 0.9 * asked_hz], 8);
    const expected_hz = 12 * (0.25 * given_hz + 0.1 * Math.min(60, 0.9 * asked_hz));
    assert.ok(left_hz < 1, `artefacts read as ${left_hz} Hz`);
    assert.ok(Math.abs(right_hz / expected_hz - 1) < 0.08, `${right_hz} Hz for ${expected_hz}`);
  }
  await assert.rejects(room.ask(PROBE, "tissue", { rates_hz: [1, 1], for_s: 1 }), /pause the protocol/);
  await room.run(0.4);
  const { pulses } = room.firing.at(-1)!;
  await room.run(2);
  assert.deepEqual([room.firing.at(-1)!.pulses, room.raised], [pulses, []]);
});

Deno.test("raw signals are saved with their pulses, and spikes reads them as the agent did", async () => {
  using folder = scratch();
  let rate_hz;
  {
    await using room = await rig(siteText(`save_raw: ${folder.path}`));
    await room.stimulate([2, 2], 2);
    await room.stimulate([20, 20], 5);
    rate_hz = room.firing.reduce((sum, each) => sum + each.rates_hz[1], 0) / room.firing.length;
  }
  const [table, wav] = [...Deno.readDirSync(folder.path)].map(({ name }) => `${folder.path}/${name}`).sort();
  const { json, stderr } = await innervate("spikes", wav, "--pulses", table, "--channel", "2", "--json");
  assert.ok(rate_hz > 50, `${json().rate_hz} and ${rate_hz}`);
  assert.ok(Math.abs(json().rate_hz / rate_hz - 1) < 0.1, `${json().rate_hz} and ${rate_hz}`);
  assert.doesNotMatch(stderr, /sooner/);
});

Deno.test("a folder that cannot be written raises an alert, and the loop goes on", async () => {
  using folder = scratch();
  await using room = await rig(siteText(`save_raw: ${folder.write("file", "")}/raw`));
  assert.ok((await room.stimulate([20, 20], 1))[0] > 50);
  assert.match(room.alerts.get("tissue/cannot-save-raw")!, /part of the path is a file/);
});

/** The compiled image in the twin's place, beside electrodes that hear only noise. */
async function withChip(most_rate_hz: number) {
  const chip = new Chip(parseHex((await buildStimulator({ most_rate_hz, most_width_us: 200 })).hex), {
    holdingRegister: true,
  });
  const wire = { isCut: false, isDeaf: false, rises_ms: [] as number[] };
  let wasHigh = false;
  chip.ports.B.addListener(() =>
    wasHigh < (wasHigh = chip.isHigh(9)) && wire.rises_ms.push(chip.cpu.cycles / CYCLES_PER_MS)
  );
  const start: AnyKind["start"] = (_config, { patchboard, clock, random }) => {
    let host: ChannelEvents | undefined = undefined;
    let recorder: ChannelEvents | undefined = undefined;
    const written: number[] = [];
    patchboard.offer(
      "tissue/stimulator",
      (own) => (host = own, { write: (bytes) => wire.isCut || written.push(...bytes), close() {} }),
    );
    patchboard.offer("tissue/electrodes", (own) => {
      clock.after(0, () => (recorder = own).data(wavHeader(2, 1e4)));
      return { write() {}, close() {} };
    });
    clock.every(5, () => {
      const sent = chip.run(clock.now_ms() * CYCLES_PER_MS, clocked(written.splice(0), chip.cpu.cycles));
      host?.data(Uint8Array.from(sent, ([, byte]) => byte));
      if (!wire.isDeaf) {
        recorder?.data(
          encodeSamples([0, 1].map(() => Float32Array.from({ length: 50 }, () => random.normal(0, 0.01)))),
        );
      }
    });
  };
  return Object.assign(await rig(siteText(), KINDS.map((kind) => kind.kind === "twin" ? { ...kind, start } : kind)), {
    chip,
    wire,
  });
}

testWith(
  ["avr-gcc"],
  "the agent drives the real image, which stops with a cut wire or dead electrodes, and goes on after",
  async () => {
    await using room = await withChip(60);
    const { wire, chip, clock } = room;
    const count = async (for_s: number) => {
      const before = wire.rises_ms.length;
      await room.stimulate([50, 0], for_s, 7);
      return wire.rises_ms.length - before;
    };
    assert.deepEqual([wire.rises_ms, chip.isHigh(13)], [[], false]);
    await count(0.5);
    assert.deepEqual([await count(1), chip.isHigh(8)], [50, true]);
    for (const [fault, within_ms] of [["isCut", 200], ["isDeaf", 420]] as const) {
      const cut_ms = clock.now_ms();
      wire[fault] = true;
      await count(1);
      assert.ok(wire.rises_ms.at(-1)! - cut_ms < within_ms, `${fault}: ${wire.rises_ms.at(-1)! - cut_ms} ms`);
      wire[fault] = false;
      assert.ok(await count(1) > 35);
    }
    await room.run(1);
    assert.deepEqual([room.firing.at(-1)!.pulses, chip.isHigh(13)], [[wire.rises_ms.length, 0], false]);
  },
);

testWith(["avr-gcc"], "an image with other limits than the site's is never armed", async () => {
  await using room = await withChip(100);
  await room.stimulate([50, 50], 0.5, 1);
  assert.deepEqual(room.wire.rises_ms, []);
  assert.match(room.alerts.get("tissue/stimulator")!, /limited to 100 Hz.*flash it/);
});

for (const type of ["raw", "wav"]) {
  testWith(["ffmpeg"], `an acquisition program is heard, which writes ${type}`, async () => {
    using folder = scratch();
    const format = type === "raw" ? "-ar 10000 -f s16le" : "-ar 25000 -f wav";
    Deno.chmodSync(
      folder.write("my daq", `#!/bin/sh\nexec ffmpeg -v error -re -f lavfi -i "$1" -ac 2 ${format} -\n`),
      0o755,
    );
    const port = freePort();
    const site = `${
      siteText("threshold: 0.1", "{}", `'program:"./my daq" sine=1000'`)
    }\nbroker: { url: "mqtt://127.0.0.1:${port}", embedded_on: local }`;
    await using run = startInnervate([
      "up",
      folder.write("site.yaml", site),
      "--state",
      `${folder.path}/state`,
      "--json",
    ]);
    await run.ready();
    await using watcher = await probe("watcher", onPort(port));
    const traces = watcher.collect(TRACES);
    // ffmpeg's sine has an eighth of full scale, and loses 3 dB on becoming two channels.
    await until(
      "the sine",
      () => traces.some(({ peaks }) => peaks[1].every((peak) => Math.abs(Math.abs(peak!) - 87) < 5)),
    );
  });
}

Deno.test("a WAV file is heard as the electrodes, each on its own channel", async () => {
  using folder = scratch();
  const spikes = (every: number) => Float32Array.from({ length: 10_000 }, (_, i) => i % every === 50 ? -0.5 : 0);
  const file = folder.write(
    "a.wav",
    Uint8Array.from([...wavHeader(2, 1e4, 1e4), ...encodeSamples([spikes(100), spikes(250)])]),
  );
  await using room = await rig(siteText("threshold: 0.2, electrodes: [2, 1]", "{}", file));
  const [left_hz, right_hz] = await room.stimulate([0, 0], 3);
  assert.ok(Math.abs(left_hz - 40) < 4, `${left_hz} and ${right_hz}`);
  assert.ok(Math.abs(right_hz - 100) < 6, `${left_hz} and ${right_hz}`);
});
