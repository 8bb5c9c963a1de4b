import assert from "node:assert/strict";
import type * as synthesiser from "../../../exhibit/components/composer/page/synthesiser.ts";
import type { Note } from "../../../mqtt/topics/music.ts";
import { testWith } from "../../needs.ts";
import { inject, startBrowser } from "./browser.ts";

declare const modules: typeof synthesiser;

/** Renders notes that start at 0.1 s, and measures the sound. */
async function render({ notes, pan = 0, length_s = 0.6 }: { notes: Partial<Note>[]; pan?: number; length_s?: number }) {
  const rate_hz = 22_050;
  const audio = new OfflineAudioContext(2, length_s * rate_hz, rate_hz);
  const player = new modules.Synthesiser(audio);
  for (const note of notes) player.play({ at_ms: 0, length_ms: 400, pitch: 69, velocity: 100, ...note }, 0.1, pan);
  const sound = await audio.startRendering();
  const [left, right] = [0, 1].map((channel) => sound.getChannelData(channel));
  const peak = (samples: Float32Array) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  const level = (hz: number) =>
    Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        left.reduce((sum, it, i) => sum + it * wave(2 * Math.PI * hz * i / rate_hz), 0)
      ),
    );
  return {
    left: peak(left),
    right: peak(right),
    before: peak(left.subarray(0, 0.1 * rate_hz)),
    end: peak(left.subarray(-0.1 * rate_hz)),
    inTune: level(440) > 3 * Math.max(level(415.3), level(466.2), level(220)),
  };
}

testWith(["chromium"], "the synthesiser", async (t) => {
  await using browser = await startBrowser();
  await using tab = await browser.open("about:blank");
  await inject(tab.page, "composer/page/synthesiser.ts");
  const play = (request: Parameters<typeof render>[0]) => tab.page.evaluate(render, request);

  await t.step("plays A at 440 Hz in every family, and every drum, on time and at a like loudness", async () => {
    const programs = Array.from({ length: 16 }, (_, family) => ({ program: 8 * family }));
    for (
      const note of [...programs, ...[36, 38, 39, 42, 45, 46, 49, 51, 56, 60, 70, 75, 81].map((pitch) => ({ pitch }))]
    ) {
      const { left, before, inTune } = await play({ notes: [note] });
      assert.ok(before === 0, `${JSON.stringify(note)} peaks at ${left}`);
      assert.ok(left > 0.03, `${JSON.stringify(note)} peaks at ${left}`);
      assert.ok(left < 0.5, `${JSON.stringify(note)} peaks at ${left}`);
      assert.ok(inTune || "pitch" in note, JSON.stringify(note));
    }
  });

  await t.step("pans", async () => {
    const { left, right } = await play({ notes: [{ pitch: 75 }], pan: -0.9 });
    assert.ok(left > 3 * right);
  });

  await t.step("does not clip under hundreds of loud notes, and falls silent after them", async () => {
    const notes = Array.from(
      { length: 300 },
      (_, i) => ({ program: i * 37 % 128, pitch: i * 11 % 128, velocity: 127 }),
    );
    const { left, end } = await play({ notes, length_s: 6 });
    assert.ok(left > 0.3, `${left} at most, and ${end} at the end`);
    assert.ok(left < 1, `${left} at most, and ${end} at the end`);
    assert.ok(end < 0.001, `${left} at most, and ${end} at the end`);
  });
  assert.deepEqual(tab.errors, []);
});
