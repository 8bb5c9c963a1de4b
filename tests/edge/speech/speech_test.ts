import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { resampled } from "../../../core/signal/resampler.ts";
import { readRecording } from "../../../core/wav/file.ts";
import { wavHeader } from "../../../core/wav/format.ts";
import { encodeSamples } from "../../../core/wav/samples.ts";
import { leaveOneSpeakerOut, readCorpus } from "../../../edge/speech/corpus.ts";
import { Listener, type Utterance } from "../../../edge/speech/listener.ts";
import { train } from "../../../edge/speech/model.ts";
import { readModel } from "../../../edge/speech/model_file.ts";
import { prosodyOf } from "../../../edge/speech/prosody.ts";
import { growTree, leafOf } from "../../../edge/speech/tree.ts";
import { SAID } from "../../../mqtt/topics/bridge.ts";
import { TONE } from "../../../mqtt/topics/speech.ts";
import { DATA, scratch, testWithData } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { virtualRoom } from "../../support/room.ts";
import { againstPraat } from "./praat.ts";

/** A buzz from 1 s to 2 s whose pitch glides, between silences with a little noise. */
function buzz(from_hz: number, to_hz: number, rate_hz: number, random = new Random(1)) {
  let phase = 0;
  return Float32Array.from({ length: 3 * rate_hz }, (_, i) => {
    const t_s = i / rate_hz - 1;
    phase += 2 * Math.PI * (from_hz + (to_hz - from_hz) * t_s) / rate_hz;
    return random.normal(0, 0.001) +
      (t_s > 0 && t_s < 1 ? [1, 2, 3, 4, 5].reduce((sum, n) => sum + 0.1 * Math.sin(n * phase) / n, 0) : 0);
  });
}

function hear(samples: Float32Array, rate_hz: number, size = () => samples.length) {
  const heard: Utterance[] = [];
  const listener = new Listener(rate_hz, (utterance) => heard.push(utterance));
  for (let at = 0; at < samples.length;) listener.push(samples.subarray(at, at += size()));
  listener.end();
  return heard;
}

const wav = (samples: Float32Array, rate_hz: number) =>
  Uint8Array.from([...wavHeader(1, rate_hz, samples.length), ...encodeSamples([samples])]);

Deno.test("an utterance is found at its time, with its pitch from 50 to 500 Hz, however it comes in blocks", () => {
  const random = new Random(2);
  for (const [from_hz, to_hz, rate_hz] of [[55, 70, 8000], [100, 200, 16_000], [490, 400, 44_100]]) {
    const samples = buzz(from_hz, to_hz, rate_hz);
    const heard = hear(samples, rate_hz);
    const { pitch_hz, pitch_slope_hz_s, intensity_db } = prosodyOf(heard[0])!;
    assert.deepEqual([heard.length, heard[0].t_s.toFixed(1), Math.round(heard[0].frames.length / 10)], [1, "1.0", 10]);
    assert.ok(Math.abs(2 * pitch_hz / (from_hz + to_hz) - 1) < 0.02, `${pitch_hz}, ${pitch_slope_hz_s}`);
    assert.ok(Math.abs(pitch_slope_hz_s - to_hz + from_hz) < 8, `${pitch_hz}, ${pitch_slope_hz_s}`);
    assert.ok(Math.abs(intensity_db + 21.4) < 1, `${intensity_db}`);
    assert.deepEqual(hear(samples, rate_hz, () => 1 + random.index(700)), heard);
  }
  assert.deepEqual(
    hear(Float32Array.from({ length: 48_000 }, (_, i) => random.normal(0, i > 16_000 ? 0.1 : 0.001)), 16_000),
    [],
  );
});

Deno.test("a tree learns what no single threshold can", () => {
  const random = new Random(1);
  const draw = () =>
    Array.from({ length: 400 }, () => [random.uniform(), random.uniform()]).map((features) => ({
      features,
      kind: Number(features[0] > 0.3 !== features[1] > 0.6),
    }));
  const tree = growTree(draw(), 2);
  assert.ok(draw().filter(({ features, kind }) => leafOf(tree, features) === kind).length > 380);
});

for (const method of ["discriminant", "thesis"]) {
  Deno.test(`a small corpus of one's own is judged, trained on and used, by the ${method}`, async () => {
    using folder = scratch();
    Deno.mkdirSync(`${folder.path}/clips`);
    const rows = [110, 150, 190].flatMap((voice_hz) =>
      [1, 2, 3].flatMap((take) =>
        [["Fragend", 1.3], ["müde", 0.75]].map(([emotion, glide]) => {
          const name = `${voice_hz}-${take}-${glide}.wav`;
          const from_hz = voice_hz + 5 * take;
          folder.write(`clips/${name}`, wav(buzz(from_hz, from_hz * Number(glide), 22_050, new Random(name)), 22_050));
          return `${emotion};${name};${voice_hz}`;
        })
      )
    );
    const labels = folder.write("labels.csv", ["Emotion;File;Speaker", ...rows].join("\r\n"));
    const out = `${folder.path}/ours.json`;
    const { uar, confusion } = (await innervate("emotion", "eval", labels, "--method", method, "--json")).json();
    // From twelve examples, a tree may take the wrong one of several features that all part them.
    assert.ok(uar >= (method === "thesis" ? 0.75 : 1), `${uar}`);
    assert.equal(uar, (confusion.fragend.fragend / 9 + confusion.müde.müde / 9) / 2);
    await innervate("emotion", "train", labels, "--method", method, "--out", out);
    const again = await innervate("emotion", "train", labels, "--method", method, "--out", out);
    assert.equal(again.code, 0, again.stderr);
    const fresh = folder.write("new.wav", wav(buzz(170, 130, 22_050), 22_050));
    assert.equal((await innervate("emotion", "classify", fresh, "--model", out, "--json")).json().emotion, "müde");
  });
}

Deno.test("missing and repeated recordings are all named, before any is read", async () => {
  using folder = scratch();
  folder.write("a.wav", "");
  const labels = folder.write("l.csv", "file,speaker,emotion\na.wav,1,x\nb.wav,1,y\na.wav,2,y\n");
  await assert.rejects(
    readCorpus(labels, { method: "thesis", progress() {} }),
    /:3: "b.wav" is not under[^]*:4: "a.wav" is on line 2 too/,
  );
});

testWithData(
  "on Emo-DB, speakers that were left out are recognised, and the built-in model is the one that it trains",
  async (data) => {
    const corpus = await readCorpus(`${data}/emodb/labels.csv`, { method: "discriminant", progress() {} });
    const men = corpus.filter(({ file, emotion }) =>
      /\/(03|10|11|12|15)\w+\.wav$/.test(file) && ["anger", "fear"].includes(emotion)
    );
    const [all, two] = [corpus, men].map((own) => leaveOneSpeakerOut("discriminant", own, () => {}));
    assert.ok(all.uar >= 0.78, `${all.uar} and ${two.uar}`);
    assert.ok(two.uar >= 0.9, `${all.uar} and ${two.uar}`);
    const [fresh, shipped] = [train("discriminant", corpus), await readModel()].map((model) =>
      "weights" in model ? model.weights.flat() : []
    );
    assert.ok(fresh.every((weight, i) => Math.abs(weight - shipped[i]) < 1e-3 * (1 + Math.abs(weight))));
  },
);

testWithData("pitch agrees with Praat's", async (data) => {
  const files = Array.from(Deno.readDirSync(`${data}/emodb/wav`), ({ name }) => `${data}/emodb/wav/${name}`).sort()
    .filter((_, i) => i % 15 === 0);
  const { agreement, voiced } = await againstPraat(files);
  assert.ok(agreement >= 0.9, `${agreement} of ${voiced}`);
  assert.ok(voiced > 0.85, `${agreement} of ${voiced}`);
}, ["praat"]);

testWithData("the microphones tell a bridge what the file gives, and only when they are asked to", async () => {
  using folder = scratch();
  const { samples } = await readRecording(`${DATA}/emodb/wav/16a04Fa.wav`, { longest_s: 9 });
  const padded = new Float32Array(5 * 16_000);
  padded.set(samples, 8000);
  const file = folder.write("a.wav", wav(resampled(padded, 16_000, 48_000), 48_000));
  const [{ t_s: _, ...expected }] = (await innervate("emotion", "classify", file, "--json")).json().utterances;
  for (const emotion of [true, undefined]) {
    const microphones = JSON.stringify({
      emotion,
      inputs: { desk: { source: file, microphones: [{ x_m: 0, y_m: 0, z_m: 1 }] } },
    });
    await using room = await virtualRoom("colours", [
      `agents.microphones=${microphones}`,
      "agents.bridge.socketServer.port=0",
    ], { audio: true });
    const tones = room.watcher.collect(TONE);
    const said = room.watcher.collect(SAID);
    await room.run(4.5);
    assert.deepEqual(tones, emotion ? [expected] : []);
    const texts = said.map(({ text }) => text).filter((text) => /^tone|^GRADE/.test(text));
    assert.match(texts.join(), emotion ? /^tone_happiness,GRADE 10;,tone_features( [\d.]+){6}$/ : /^$/);
  }
});
