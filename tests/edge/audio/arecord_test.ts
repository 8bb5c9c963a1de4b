// The real arecord, on devices made of ALSA's own plug-ins.
import assert from "node:assert/strict";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { WavDecoder } from "../../../core/wav/decoder.ts";
import { encodeSamples } from "../../../core/wav/samples.ts";
import { dialArecord } from "../../../edge/audio/arecord.ts";
import type { Dial } from "../../../edge/link/link.ts";
import { dialProgram } from "../../../edge/link/program.ts";
import { Speaker } from "../../../edge/microphones/speaker.ts";
import { scratch, testWith } from "../../needs.ts";

/** Why a program's link closes. */
async function reasonOf(dial: Dial) {
  const closed = Promise.withResolvers<string>();
  await dial({ data() {}, closed: closed.resolve }, new AbortController().signal);
  return await closed.promise;
}

function useAlsaConfig(file: string) {
  Deno.env.set("ALSA_CONFIG_PATH", file);
  return { [Symbol.dispose]: () => Deno.env.delete("ALSA_CONFIG_PATH") };
}

// ALSA's rate plug-in goes no lower than 4,000 Hz. arecord does not even warn of a difference under 5 %.
for (const [asked_hz, card_hz] of [[3675, 4000], [3900, 4000], [8000, 8000]]) {
  testWith(["arecord"], `a 500 Hz tone is heard as 500 Hz when the card is asked for ${asked_hz} Hz`, async () => {
    using folder = scratch();
    const tone = Float32Array.from({ length: 40_000 }, (_, i) => 0.5 * Math.sin(2 * Math.PI * 500 * i / card_hz + 0.3));
    const input = folder.write("tone.raw", encodeSamples([tone]));
    using _config = useAlsaConfig(folder.write(
      "alsa.conf",
      `pcm.clock { type rate; slave { pcm { type null }; rate 4000 } }
       pcm.card { type file; slave.pcm clock; file "/dev/null"; infile "${input}"; format raw }`,
    ));
    const decoder = new WavDecoder("the card");
    const samples: number[] = [];
    const enough = Promise.withResolvers<void>();
    const ended = Promise.withResolvers<string>();
    const data = (bytes: Uint8Array) => {
      if (samples.length < 8000) samples.push(...decoder.push(bytes)?.[0] ?? []);
      if (samples.length >= 8000) enough.resolve();
    };
    const dial = dialArecord("card", 1, asked_hz);
    const channel = await dial({ data, closed: ended.resolve }, new AbortController().signal);
    assert.equal(await Promise.race([enough.promise, ended.promise]), undefined);
    channel.close();
    await ended.promise;
    const cycles = samples.slice(0, 8000).filter((sample, i) => sample >= 0 && samples[i - 1] < 0).length;
    const heard_hz = cycles * decoder.format!.rate_hz / 8000;
    assert.ok(Math.abs(heard_hz - 500) < 2, `${heard_hz} Hz`);
  });
}

testWith(["arecord"], "a device that does not exist is explained by ALSA's line as well as arecord's", async () => {
  using folder = scratch();
  using _config = useAlsaConfig(folder.write("alsa.conf", "pcm.card { type null }"));
  const reason = await reasonOf(dialArecord("crad", 1, 48_000));
  assert.match(reason, /^arecord says: ALSA lib .*Unknown PCM crad; arecord: .*audio open error/);
});

Deno.test("a program's last six different lines are shown, and an endless line is cut", async () => {
  const script = "(seq 1 9; echo 8; echo; printf 'x%.0s' $(seq 5000)) >&2";
  const reason = await reasonOf(dialProgram({ command: "sh", args: ["-c", script] }));
  assert.equal(reason, `sh says: 5; 6; 7; 9; 8; ${"x".repeat(300)}`);
});

testWith(["arecord"], "the test clap is converted for a card that cannot play it as it is", async () => {
  using folder = scratch();
  const played = `${folder.path}/played.raw`;
  // Like a hw: device, it takes only its own format, and has punctuation in its name.
  const card = folder.write(
    "card.conf",
    `pcm.card {
       @args [ CARD DEV ] @args.CARD { type string } @args.DEV { type integer }
       type mulaw
       slave { pcm { type file; slave.pcm { type null }; file "${played}"; format raw }; format S16_LE }
     }`,
  );
  using _config = useAlsaConfig(`/usr/share/alsa/alsa.conf:${card}`);
  const context = { clock: new VirtualClock(), signal: new AbortController().signal, site: {} };
  await new Speaker({ kind: "alsa", name: "card:CARD=PCH,DEV=0" }, context as never).clap();
  const samples = new Int16Array(Deno.readFileSync(played).buffer);
  const start_s = samples.findIndex((sample) => Math.abs(sample) > 100) / 48_000;
  assert.ok(Math.abs(start_s - 0.2) < 0.001, `${start_s} s`);
});
