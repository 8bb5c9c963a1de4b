import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../../core/errors.ts";
import { readTable } from "../../../core/table.ts";
import { WavDecoder } from "../../../core/wav/decoder.ts";
import { readRecording, WavFile } from "../../../core/wav/file.ts";
import { wholeFile } from "../../edge/microphones/figures.ts";
import { wavOf } from "../../edge/microphones/stage.ts";
import { scratch, testWith, testWithData } from "../../needs.ts";
import { launch } from "../../support/cli.ts";

const RAMPS = [1, -1].map((sign) => Float32Array.from({ length: 100 }, (_, i) => sign * i / 128));

function decoded(bytes: Uint8Array, piece = bytes.length || 1) {
  const decoder = new WavDecoder("it");
  const blocks = [];
  for (let at = 0; at < bytes.length; at += piece) blocks.push(decoder.push(bytes.subarray(at, at + piece)));
  return [...blocks, decoder.end()].flatMap((block) => [...block?.[0] ?? []]);
}

testWithData("every public WAV file reads as libsndfile or SciPy read it", async (data) => {
  const columns = {
    channels: "number",
    sample_rate: "number",
    frames: "number",
    peak_ch0: "number",
    rms_ch0: "number",
  } as const;
  const rows = await readTable(`${data}/wav-formats/expected.csv`, { file: "name", ...columns });
  assert.equal(rows.length, 33);
  for (const { file, ...expected } of rows) {
    const { channels, rate_hz } = await wholeFile(`${data}/wav-formats/${file}`);
    const [first] = channels;
    assert.deepEqual([channels.length, rate_hz, first.length], [
      expected.channels,
      expected.sample_rate,
      expected.frames,
    ], file);
    const peak = first.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
    const rms = Math.sqrt(first.reduce((sum, each) => sum + each * each, 0) / first.length);
    assert.ok(Math.abs(peak - expected.peak_ch0) < 2e-6, `${file}: ${peak}, ${rms}`);
    assert.ok(Math.abs(rms - expected.rms_ch0) < 2e-6, `${file}: ${peak}, ${rms}`);
  }
});

testWith(["sox"], "stereo ADPCM decodes to the samples that SoX makes of it", async () => {
  using folder = scratch();
  const [packed, plain] = ["packed", "plain"].map((name) => `${folder.path}/${name}.wav`);
  await launch("sox", ["-n", "-r8000", "-c2", "-e", "ima-adpcm", packed, "synth", "0.3", "sine", "300", "sine", "900"])
    .done;
  await launch("sox", [packed, "-b16", "-e", "signed", plain]).done;
  const ours = (await wholeFile(packed)).channels;
  const theirs = (await wholeFile(plain)).channels;
  assert.ok(ours[1].length >= 2400);
  assert.deepEqual(ours.map((each) => each.slice(0, 2400)), theirs.map((each) => each.slice(0, 2400)));
});

Deno.test("the samples are the same however the bytes are cut up", () => {
  for (const piece of [1, 3, 43, 45, 1000]) assert.deepEqual(decoded(wavOf(RAMPS), piece), [...RAMPS[0]]);
});

Deno.test("a recording that was cut off, or whose sizes were never written, keeps what it has", () => {
  assert.deepEqual(decoded(wavOf(RAMPS).subarray(0, 44 + 4 * 50 + 1)), [...RAMPS[0].subarray(0, 50)]);
  assert.deepEqual(decoded(wavOf(RAMPS).fill(0, 4, 8).fill(0, 40, 44)), [...RAMPS[0]]);
});

/** The ramps under a header that gives these sizes for the file and for its samples. */
function sized(riff: number, data: number, trailer: Iterable<number> = []) {
  const bytes = Uint8Array.from([...wavOf(RAMPS), ...trailer]);
  new DataView(bytes.buffer).setUint32(4, riff, true);
  new DataView(bytes.buffer).setUint32(40, data, true);
  return bytes;
}

Deno.test("a header that was last written part of the way through hides no samples, and the reader says so", async () => {
  using folder = scratch();
  for (const [riff, data] of [[136, 100], [436, 100], [436, 0], [36, 0]]) {
    for (const piece of [1, 7, 1000]) assert.deepEqual(decoded(sized(riff, data), piece), [...RAMPS[0]]);
    using wav = await WavFile.open(folder.write("a.wav", sized(riff, data)));
    while (await wav.next());
    assert.match(wav.headerNote!, /more samples than its header says/);
  }
});

Deno.test("chunks, tags and padding after the samples are not taken for more, whatever the file's size says", () => {
  const text = (words: string) => new TextEncoder().encode(words);
  const trailers = [text("LIST\x04\0\0\0INFO"), text("ID3\x04\0\0\0\0\0\0"), text("TAGA title"), new Uint8Array(68)];
  for (const trailer of trailers) {
    for (const riff of [436, 436 + trailer.length]) {
      for (const piece of [1, 1000]) assert.deepEqual(decoded(sized(riff, 400, trailer), piece), [...RAMPS[0]]);
    }
  }
});

Deno.test("what is not a readable WAV file is refused with the cause", async () => {
  using folder = scratch();
  const patched = (at: number, ...bytes: number[]) => ((wav) => (wav.set(bytes, at), wav))(wavOf(RAMPS));
  const cases: [string | Uint8Array, RegExp][] = [
    ["", /is empty/],
    ["t_s,x_m\n1,2\n3,4\n", /is not a WAV file/],
    ["fLaC and then some more", /is a FLAC file.*ffmpeg/],
    [wavOf(RAMPS).subarray(0, 30), /cut short/],
    [patched(20, 0x55), /encoding \(0x55\)/],
    [patched(22, 0), /0 channels/],
    [patched(24, 0, 0), /sample rate is 0 Hz/],
  ];
  for (const [content, cause] of cases) {
    await assert.rejects(readRecording(folder.write("a.wav", content), { longest_s: 1 }), cause);
  }
  await assert.rejects(
    readRecording(folder.write("a.wav", wavOf(RAMPS)), { longest_s: 0.001 }),
    /longer than the limit/,
  );
  await assert.rejects(readRecording(folder.path, { longest_s: 1 }), /cannot read it/);
});

Deno.test("any damage to a header gives finite samples or an input error", async () => {
  const damage = fc.array(fc.tuple(fc.nat(60), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.property(damage, (changes) => {
      const bytes = wavOf(RAMPS);
      for (const [at, value] of changes) bytes[at] = value;
      try {
        return decoded(bytes, 17).every(Number.isFinite);
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
