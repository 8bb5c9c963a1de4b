import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type ComposedBar, Composer } from "../../../../brain/room/music/composer.ts";
import { soundOf } from "../../../../brain/room/music/event_sounds.ts";
import { readSongbook } from "../../../../brain/room/music/songbook.ts";
import { Random } from "../../../../core/random.ts";
import { conforming, Malformed } from "../../../../mqtt/payload.ts";
import { type Affect, HAPPENINGS } from "../../../../mqtt/topics/mind.ts";
import { NOTES } from "../../../../mqtt/topics/music.ts";
import { type Mode, MODES } from "../../../../mqtt/topics/room.ts";
import { CALM, JOY, SADNESS } from "../../../edge/music/stage.ts";

const { styles, sounds } = await readSongbook();

function composed(mode: Mode, affect: Affect, count: number, seed = 1) {
  const composer = new Composer(styles, new Random(seed));
  return Array.from({ length: count }, () => composer.step(mode, affect));
}

const part = (bar: ComposedBar, ...tracks: number[]) => bar.notes.filter(({ track }) => tracks.includes(track!));
const pitches = (bar: ComposedBar, ...tracks: number[]) => part(bar, ...tracks).map(({ pitch }) => pitch);
const classes = (bars: ComposedBar[]) =>
  [
    ...new Set(
      bars.flatMap(({ notes }) => notes.filter(({ program }) => program !== undefined)).map((n) => n.pitch % 12),
    ),
  ]
    .sort((a, b) => a - b);

Deno.test("joy keeps to G major, sadness to G minor, anger has the flat second and surprise the sharp fourth", () => {
  const scale = (affect: Affect) => classes(composed("explore", affect, 32));
  assert.deepEqual(scale(JOY), [0, 2, 4, 6, 7, 9, 11]);
  assert.deepEqual(scale(SADNESS), [0, 2, 3, 5, 7, 9, 10]);
  assert.deepEqual(scale({ ...CALM, anger: 1 }), [0, 2, 3, 5, 7, 8, 10]);
  assert.deepEqual(scale({ ...CALM, surprise: 1 }), [1, 2, 4, 6, 7, 9, 11]);
});

Deno.test("a tune moves mostly by small steps, rests on the chord, comes back, and ends at home", () => {
  for (let seed = 0; seed < 20; seed++) {
    const bars = composed("explore", JOY, 24, seed);
    const tune = bars.flatMap((bar) => pitches(bar, 1, 2));
    const small = tune.slice(1).filter((pitch, i) => Math.abs(pitch - tune[i]) <= 4);
    assert.ok(small.length > 0.65 * tune.length, `seed ${seed}`);
    assert.ok(new Set(tune).size >= 6, `seed ${seed}`);
    for (const bar of bars.filter((_, i) => i % 4 !== 3)) {
      assert.ok(pitches(bar, 3).some((pitch) => (pitch - pitches(bar, 1, 2)[0]) % 12 === 0));
    }
    const period = (from: number) => bars.slice(from, from + 8).map((bar) => pitches(bar, 1, 2));
    assert.deepEqual(period(0)[4], period(0)[0]);
    assert.notDeepEqual(period(8), period(0));
    assert.ok(period(0).every((bar, i) => bar.every((pitch) => period(16)[i].includes(pitch))));
    assert.deepEqual([0, 8, 16].map((from) => period(from)[7].at(-1)! % 12), [7, 7, 7]);
  }
});

Deno.test("the harmony moves, and its voices go to near notes", () => {
  const chords = composed("sleep", CALM, 64).map((bar) => pitches(bar, 3));
  const moves = chords.slice(1).flatMap((chord, i) => chord.map((pitch, voice) => Math.abs(pitch - chords[i][voice])));
  assert.ok(new Set(chords.map(String)).size >= 6);
  assert.ok(Math.max(...moves) <= 5);
  assert.ok(moves.reduce((a, b) => a + b) / moves.length < 2);
});

Deno.test("tracks enter with arousal, and the dance uses all twelve", () => {
  const tracks = (affect: Partial<Affect>) =>
    new Set(composed("play", { ...CALM, ...affect }, 16).flatMap(({ notes }) => notes.map(({ track }) => track))).size;
  assert.deepEqual([0, 0.6, 1].map((arousal) => tracks({ arousal })), [4, 6, 11]);
  assert.equal(tracks({ arousal: 1, anger: 1 }), 12);
});

Deno.test("whatever the room feels, the notes are valid and a restored composer goes on the same", async () => {
  const share = fc.double({ min: 0, max: 1, noNaN: true });
  const affect = fc.record({
    arousal: share,
    valence: share,
    joy: share,
    sadness: share,
    anger: share,
    surprise: share,
  });
  const spells = fc.array(fc.tuple(fc.constantFrom(...MODES), affect, fc.integer({ min: 1, max: 20 })), {
    minLength: 1,
  });
  await fc.assert(
    fc.property(spells, (spells) => {
      const [composer, other] = [1, 2].map((seed) => new Composer(styles, new Random(seed)));
      for (const [mode, affect, count] of spells) {
        other.restore(structuredClone(composer.save()));
        for (let i = 0; i < count; i++) {
          const bar = composer.step(mode, affect);
          assert.deepEqual(other.step(mode, affect), bar);
          assert.ok("schema" in NOTES);
          assert.ok(!(conforming(NOTES.schema, { notes: bar.notes }) instanceof Malformed));
          assert.ok(bar.notes.every(({ at_ms }) => at_ms >= 0 && at_ms < bar.length_ms));
        }
      }
    }),
    { numRuns: 30 },
  );
});

Deno.test("every built-in happening has a sound of its own, in the chord, and a variant climbs or picks a drum", () => {
  const aMinor = { tonic: 0, scale: "major", root: 5 } as const;
  const sound = (kind: string, variant = 0) => soundOf({ kind, variant }, sounds, aMinor);
  const all = [...HAPPENINGS, "constructor"].map((kind) => sound(kind));
  assert.equal(new Set(all.map((notes) => JSON.stringify(notes))).size, HAPPENINGS.length + 1);
  assert.ok(all.flat().every(({ program, pitch }) => program === undefined || [9, 0, 4].includes(pitch % 12)));
  assert.deepEqual([0, 1, 2, 3].map((variant) => sound("step", variant)[0].pitch), [69, 72, 76, 81]);
  assert.equal(new Set([0, 1, 2, 3, 4, 5].map((variant) => sound("drum", variant)[0].pitch)).size, 6);
});
