import assert from "node:assert/strict";
import { resampled, Resampler } from "../../core/signal/resampler.ts";

const tone = (frequency_hz: number, rate_hz: number) =>
  Float32Array.from({ length: rate_hz / 10 }, (_, i) => Math.sin(2 * Math.PI * frequency_hz * i / rate_hz));

Deno.test("a tone keeps its level and its phase, from any rate", () => {
  for (const rate_hz of [8000, 11_030, 22_050, 44_100, 48_000, 192_000]) {
    const ours = resampled(tone(2500, rate_hz), rate_hz, 16_000);
    const exact = tone(2500, 16_000);
    const worst = Math.max(...exact.subarray(100, 1500).map((each, i) => Math.abs(each - ours[100 + i])));
    assert.ok(worst < 0.02, `${rate_hz} Hz: ${worst}`);
  }
});

Deno.test("a tone that the new rate cannot hold is not folded back", () => {
  const folded = resampled(tone(12_000, 48_000), 48_000, 16_000).subarray(100, 1500);
  assert.ok(Math.max(...folded) < 0.01);
});

Deno.test("a stream comes out as the whole would", () => {
  const samples = tone(700, 44_100);
  const resampler = new Resampler(44_100, 16_000);
  const pieces = Array.from({ length: 63 }, (_, i) => [...resampler.push(samples.subarray(70 * i, 70 * i + 70))])
    .flat();
  assert.ok(pieces.length > 1550);
  assert.deepEqual(pieces, [...resampled(samples, 44_100, 16_000).subarray(0, pieces.length)]);
});
