import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { readTable } from "../../../core/table.ts";
import { readRecording } from "../../../core/wav/file.ts";
import { wavHeader } from "../../../core/wav/format.ts";
import { encodeSamples } from "../../../core/wav/samples.ts";
import { Blanks } from "../../../edge/tissue/blanks.ts";
import { Detector } from "../../../edge/tissue/detector.ts";
import { scratch, testWithData } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";

function detect(samples: Float32Array, rate_hz: number, pulses_s: number[] = [], blockSize = () => samples.length) {
  const detector = new Detector(rate_hz);
  const blanks = new Blanks(0.0002 * rate_hz, 0.004 * rate_hz);
  const spikes_s = [] as number[];
  pulses_s.forEach((t_s) => blanks.add(t_s * rate_hz));
  const copy = samples.slice();
  const rates_hz = [] as number[];
  for (let at = 0; at < copy.length; at = detector.samples) {
    const block = copy.subarray(at, at + blockSize());
    detector.push(block, blanks.mask(at, block.length), (sample) => spikes_s.push(sample / rate_hz));
    rates_hz.push(detector.firing_hz);
  }
  return { spikes_s, rates_hz, filtered: copy };
}

const isNear = (times_s: number[], t_s: number) => times_s.some((each) => Math.abs(each - t_s) <= 0.001);
const every = (period_s: number, until_s: number) =>
  Array.from({ length: until_s / period_s }, (_, i) => (i + 0.5) * period_s);

async function starling(data: string) {
  const labels = await readTable(`${data}/ephys/starling/spikes.csv`, { file: "name", t_s: "number" });
  return Promise.all(Array.from(Map.groupBy(labels, ({ file }) => file), async ([file, own]) => (
    { ...await readRecording(`${data}/ephys/starling/${file}`, { longest_s: 20 }), labels_s: own.map(({ t_s }) => t_s) }
  )));
}

testWithData("the starling's labelled spikes are found, among few others", async (data) => {
  let found = 0;
  for (const { samples, rate_hz, labels_s } of await starling(data)) {
    const { spikes_s } = detect(samples, rate_hz);
    assert.ok(spikes_s.length <= 40 * samples.length / rate_hz, `${spikes_s.length}`);
    found += labels_s.filter((t_s) => isNear(spikes_s, t_s)).length;
  }
  assert.equal(found, 103);
});

/** By milliseconds. */
const ARTEFACTS = {
  square: (t: number) => t < 0.2 ? 1 : 0,
  biphasic: (t: number) => t < 0.2 ? 1 : -Math.exp((0.2 - t) / 0.5),
  slow: (t: number) => Math.exp(-t),
  ringing: (t: number) => Math.exp(-t / 0.6) * Math.cos(2 * Math.PI * t),
};

testWithData(
  "artefacts of 20 spike heights leave no false spikes, and hide none outside their windows",
  async (data) => {
    const recordings = await starling(data);
    for (const [name, shape] of Object.entries(ARTEFACTS)) {
      for (const period_s of [0.01, 0.0831]) {
        const sums = { pulses: 0, false: 0, outside: 0, found: 0, unblanked: 0 };
        for (const { samples, rate_hz, labels_s } of recordings) {
          const height = labels_s.reduce((sum, t_s) => sum + samples[Math.round(t_s * rate_hz)], 0) / labels_s.length;
          const spoilt = samples.slice();
          const pulses_s = every(period_s, 13.2);
          for (const t_s of pulses_s) {
            for (let i = 0; i < 400; i++) {
              spoilt[Math.round(t_s * rate_hz) + i] += 20 * height *
                shape(1000 * i / rate_hz);
            }
          }
          const clean_s = detect(samples, rate_hz).spikes_s;
          const { spikes_s } = detect(spoilt, rate_hz, pulses_s);
          const outside_s = labels_s.filter((t_s) => !pulses_s.some((each) => t_s >= each && t_s < each + 0.004));
          sums.pulses += pulses_s.length;
          sums.false += spikes_s.filter((t_s) => !isNear(clean_s, t_s)).length;
          sums.outside += outside_s.length;
          sums.found += outside_s.filter((t_s) => isNear(spikes_s, t_s)).length;
          if (period_s > 0.01) {
            sums.unblanked += detect(spoilt, rate_hz).spikes_s.filter((t_s) => !isNear(clean_s, t_s)).length;
          }
        }
        const told = `${name} every ${period_s} s: ${JSON.stringify(sums)}`;
        assert.ok(sums.false <= 0.01 * sums.pulses, told);
        assert.ok(sums.found >= 0.95 * sums.outside, told);
        assert.ok(period_s === 0.01 || sums.unblanked > 0.9 * sums.pulses, `without blanking they count; ${told}`);
      }
    }
  },
);

/** At 10 kHz: noise, hum, and a spike of 12 deviations at each of the times. */
function electrode(spikes_s: number[], length_s: number, random = new Random(1)) {
  const samples = Float32Array.from(
    { length: 1e4 * length_s },
    (_, i) => random.normal(0.1 + 0.02 * Math.sin(i * Math.PI / 100), 0.002),
  );
  for (const t_s of spikes_s) {
    [-0.01, -0.024, -0.01, 0.004, 0.008, 0.008, 0.004].forEach((value, i) =>
      samples[Math.round(1e4 * t_s) - 1 + i] += value
    );
  }
  return samples;
}

Deno.test("a spike of three phases counts once, whichever is the highest, and two that are 2 ms apart count twice", () => {
  const shapes = [[-1, 0.9, -0.5], [-0.6, 1, -0.5], [0.3, -1, 0.4], [0.4, -1, 0]];
  for (const [shape, phase_ms] of shapes.flatMap((shape) => [0.4, 0.6, 0.9].map((ms) => [shape, ms] as const))) {
    // The widest last 2.7 ms, so two of them cannot be that close.
    for (const delays_s of phase_ms < 0.7 ? [[0], [0, 0.002]] : [[0]]) {
      const samples = electrode([], 2);
      const starts_s = every(0.1, 2).flatMap((t_s) => delays_s.map((delay_s) => t_s + delay_s));
      for (const t_s of starts_s) {
        for (let i = 0; i < 30 * phase_ms; i++) {
          const phases = i / (10 * phase_ms);
          samples[Math.round(1e4 * t_s) + i] += 0.06 * shape[Math.floor(phases)] * Math.sin(Math.PI * (phases % 1));
        }
      }
      assert.equal(detect(samples, 1e4).spikes_s.length, starts_s.length, `${shape}, ${phase_ms} ms, ${delays_s}`);
    }
  }
});

Deno.test("the size of the blocks changes no sample, spike or rate", () => {
  const samples = electrode(every(0.0137, 3), 3);
  const pulses_s = every(0.031, 3);
  const random = new Random(2);
  const whole = detect(samples, 1e4, pulses_s);
  assert.ok(whole.spikes_s.length > 150);
  for (const size of [() => 1, () => 441, () => 1 + random.index(300)]) {
    const { spikes_s, rates_hz, filtered } = detect(samples, 1e4, pulses_s, size);
    assert.deepEqual([spikes_s, rates_hz.at(-1), filtered], [whole.spikes_s, whole.rates_hz[0], whole.filtered]);
  }
});

Deno.test("steady firing reads the same, however much of the time is blanked", () => {
  const random = new Random(3);
  const samples = electrode(every(0.01, 30).map((t_s) => t_s + random.uniform(-0.003, 0.003)), 30);
  for (const stimulus_hz of [0, 23, 57, 119]) {
    const { rates_hz } = detect(samples, 1e4, stimulus_hz ? every(1 / stimulus_hz, 30) : [], () => 100);
    const mean_hz = rates_hz.reduce((a, b) => a + b) / rates_hz.length;
    assert.ok(Math.abs(mean_hz - 100) < 5, `${mean_hz} Hz under ${stimulus_hz} Hz`);
  }
});

Deno.test("spikes reads one channel, blanks a table's pulses, and names what is wrong", async () => {
  using folder = scratch();
  const channels = [electrode([0.3, 0.6], 1), electrode([0.25, 0.502, 0.75], 1)];
  const wav = folder.write("a.wav", Uint8Array.from([...wavHeader(2, 1e4, 1e4), ...encodeSamples(channels)]));
  const pulses = folder.write("p.csv", "T_s;side\r\n0,9;left\r\n0,5;left\r\n");
  const out = `${folder.path}/out.csv`;
  const { json } = await innervate("spikes", wav, "--channel", "2", "--pulses", pulses, "--out", out, "--json");
  assert.deepEqual([json().spikes_s, Deno.readTextFileSync(out)], [[0.25, 0.75], "t_s\n0.25\n0.75\n"]);
  const wrong = await innervate("spikes", wav, "--channel", "3");
  assert.ok(wrong.code === 2, wrong.stderr);
  assert.ok(/a.wav: has no channel 3/.test(wrong.stderr), wrong.stderr);
});
