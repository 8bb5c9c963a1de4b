import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { Hearing, type Sound } from "../../../edge/microphones/hearing.ts";
import { spaceAround } from "../../../edge/microphones/recording.ts";
import { layoutOf } from "../../../edge/microphones/table.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { readLessons } from "../../../edge/microphones/what/lesson_file.ts";
import { Hall } from "../../../exhibit/twin/sound/hall.ts";
import { heardIn } from "./figures.ts";
import { BOX, CEILING, type Cue, recorded } from "./stage.ts";

const { microphones } = layoutOf(CEILING);
const space = spaceAround([BOX.least, BOX.most], 1.2, 0);

function assertPlaced(sounds: Sound[], [t_s, kind, x_m, y_m]: Cue, within_m = 0.1) {
  const found = sounds.some((sound) =>
    sound.kind === kind && sound.place && Math.hypot(sound.place[0] - x_m, sound.place[1] - y_m) <= within_m &&
    Math.abs(sound.t_s - t_s) < (kind === "clap" ? 0.03 : 1.5)
  );
  assert.ok(
    found,
    `${[t_s, kind, x_m, y_m]} is not in ${JSON.stringify(sounds.map(({ t_s, kind, place }) => [t_s, kind, place]))}`,
  );
}

function tones(notes: [start_s: number, length_s: number, frequency_hz: number][], overtones: number[]) {
  const random = new Random(1);
  const samples = new Float32Array((Math.max(...notes.map(([a, b]) => a + b)) + 0.3) * RATE_HZ).map(() =>
    random.normal(0, 1e-4)
  );
  for (const [start_s, length_s, frequency_hz] of notes) {
    for (let i = 0; i < length_s * RATE_HZ; i++) {
      const t_s = i / RATE_HZ;
      const level = 0.05 * Math.min(1, t_s / 0.03, (length_s - t_s) / 0.03);
      overtones.forEach((size, k) =>
        samples[Math.round(start_s * RATE_HZ) + i] += level * size *
          Math.sin(2 * Math.PI * (k + 1) * frequency_hz * t_s)
      );
    }
  }
  return samples;
}

Deno.test("a clap is timed at its source and placed, at any sample rate", async () => {
  const cue: Cue = [0.5, "clap", -4.2, 3.1];
  for (const rate_hz of [8000, 22_050, 96_000]) {
    const sounds = await heardIn(recorded([cue], 1, { rate_hz }), rate_hz, { microphones, space });
    assert.equal(sounds.filter(({ kind }) => kind === "clap").length, 1);
    assertPlaced(sounds, cue);
  }
});

Deno.test("a talker and a clapper are placed separately, and so are two clappers", async () => {
  const cues: Cue[] = [[0.5, "speech", -3, -2.5], [1.2, "clap", 4, 3], [3, "clap", -5, 0], [3.1, "clap", 3, -4]];
  const sounds = await heardIn(recorded(cues, 4, { people: 0 }), RATE_HZ, { microphones, space });
  for (const cue of cues) assertPlaced(sounds, cue, 0.33);
});

Deno.test("a crowd's murmur makes no claps", async () => {
  const sounds = await heardIn(recorded([], 10, { people: 40 }), RATE_HZ, { microphones, space });
  assert.deepEqual(sounds.filter(({ kind }) => kind === "clap"), []);
});

Deno.test("two arrays on cards that started at different times are fused", () => {
  const cues: Cue[] = [[1, "clap", 0.5, -0.5], [2, "clap", -2, 3]];
  const channels = recorded(cues, 3);
  const sounds = [] as Sound[];
  const hearing = new Hearing([], space, (sound) => sounds.push(sound));
  const cards = [{ name: "a", first: 0, from: 0, late_s: 0 }, { name: "b", first: 3, from: 4321, late_s: 0.008 }];
  for (const { name, first } of cards) {
    hearing.open(name, {
      channels: 3,
      rate_hz: RATE_HZ,
      microphones: layoutOf(CEILING.slice(first, first + 3)).microphones,
    });
  }
  for (let end = 160; end <= channels[0].length; end += 160) {
    for (const { name, first, from, late_s } of cards.filter(({ from }) => from < end)) {
      const block = channels.slice(first, first + 3).map((samples) => samples.subarray(Math.max(from, end - 160), end));
      hearing.hear(name, block, end / RATE_HZ + late_s);
    }
  }
  assert.equal(sounds.filter(({ kind }) => kind === "clap").length, 2);
  for (const cue of cues) assertPlaced(sounds, cue, 0.2);
});

Deno.test("the built-in keyword is heard in the hall", async () => {
  const cues = [0, 1, 2, 3, 4].map((i): Cue => [0.5 + 2 * i, "ada", -2, i - 2]);
  const sounds = await heardIn(recorded(cues, 11, { people: 0, seed: 7 }), RATE_HZ, {
    lessons: await readLessons(["ada"]),
    microphones,
  });
  assert.ok(sounds.filter(({ kind }) => kind === "ada").length >= 3, JSON.stringify(sounds));
});

Deno.test("a whistle has its pitch, and a cadence its key", async () => {
  const [whistle] = await heardIn([tones([[0.3, 0.7, 1567]], [1])], RATE_HZ);
  assert.equal(whistle.kind, "whistle");
  assert.ok(Math.abs(whistle.pitch_hz! - 1567) < 5, `${whistle.pitch_hz}`);
  const cadences = {
    "G major": [[55, 59, 62], [60, 64, 67], [62, 66, 69], [55, 59, 62]],
    "D minor": [[62, 65, 69], [55, 58, 62], [57, 61, 64], [62, 65, 69]],
  };
  for (const [key, chords] of Object.entries(cadences)) {
    const notes = [...chords, ...chords, ...chords].flatMap((chord, i) =>
      chord.map((note): [number, number, number] => [0.2 + 0.6 * i, 0.58, 440 * 2 ** ((note - 69) / 12)])
    );
    assert.equal(
      (await heardIn([tones(notes, [1, 0.5, 0.25, 0.12])], RATE_HZ)).findLast(({ kind }) => kind === "music")?.key,
      key,
    );
  }
});

Deno.test("the twin's hall delays and weakens a sound by its distance, and rings for its reverberation time", () => {
  const hall = new Hall(BOX, [{ place: [3.43, 0, 3], delay_s: 0 }], new Random(1));
  hall.make(Float32Array.of(1), [0, 0, 3]);
  const response = Array.from({ length: 100 }, () => [...hall.render(new Float32Array(320))[0]]).flat();
  assert.equal(response.findIndex((each) => Math.abs(each) > 0.01), 160);
  assert.ok(Math.abs(response[160] - 1 / 3.43) < 0.001);
  // Schroeder's backward integral, from 5 to 25 dB down.
  let left = response.reduce((sum, each) => sum + each * each, 0);
  const whole = left;
  const curve = response.map((each) => left -= each * each);
  const [from, to] = [5, 25].map((down_db) => curve.findIndex((each) => each < whole * 10 ** (-down_db / 10)));
  assert.ok(Math.abs(3 * (to - from) / RATE_HZ - BOX.decay_s) < 0.15, `${3 * (to - from) / RATE_HZ}`);
});

Deno.test("holding live audio back delays no clap", () => {
  const cues = [0.5, 1.21, 1.92, 2.63, 3.34].map((t_s): Cue => [t_s, "clap", 1, 2]);
  const channels = recorded(cues, 4, { people: 25 });
  const reportedAt = (isLive: boolean) => {
    const samples: number[] = [];
    let end = 0;
    const hearing = new Hearing([], space, ({ kind }) => kind === "clap" && samples.push(end));
    hearing.open("card", { channels: CEILING.length, rate_hz: RATE_HZ, microphones });
    for (end = 160; end <= channels[0].length; end += 160) {
      hearing.hear("card", channels.map((each) => each.subarray(end - 160, end)), isLive ? end / RATE_HZ : undefined);
    }
    return samples;
  };
  const fromFile = reportedAt(false);
  assert.ok(fromFile.length >= 4, `${fromFile.length} claps`);
  assert.deepEqual(reportedAt(true), fromFile);
});
