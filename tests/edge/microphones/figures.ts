// The measurements on public recordings, for the tests and for the benchmark that prints them.
import { quantile } from "../../../core/arithmetic.ts";
import { Random } from "../../../core/random.ts";
import { readTable } from "../../../core/table.ts";
import { readRecording, type Recording, WavFile } from "../../../core/wav/file.ts";
import type { Block } from "../../../core/wav/samples.ts";
import type { Sound } from "../../../edge/microphones/hearing.ts";
import { hearRecording, type Listening, spaceAround } from "../../../edge/microphones/recording.ts";
import { layoutOf, readLayout } from "../../../edge/microphones/table.ts";
import { stepsOf } from "../../../edge/microphones/what/features.ts";
import { readLessons } from "../../../edge/microphones/what/lesson_file.ts";
import { Spotter } from "../../../edge/microphones/what/spotter.ts";
import { teach } from "../../../edge/microphones/what/teaching.ts";
import { clap } from "../../../exhibit/twin/sound/hands_and_lips.ts";

export async function heardIn(block: Block, rate_hz: number, listening: Partial<Listening> = {}) {
  const sounds = [] as Sound[];
  const blocks = [block];
  const source = { channels: block.length, rate_hz, progress: 0, next: () => Promise.resolve(blocks.pop()) };
  await hearRecording(source, { lessons: [], ...listening, heard: (sound) => sounds.push(sound) });
  return sounds;
}

export async function wholeFile(file: string) {
  using wav = await WavFile.open(file);
  const blocks: Block[] = [];
  for (let block; (block = await wav.next());) blocks.push(block);
  const channels = Array.from(
    { length: wav.channels },
    (_, i) => Float32Array.from(blocks.flatMap((block) => [...block[i]])),
  );
  return { channels, rate_hz: wav.rate_hz };
}

export async function hallClaps(data: string) {
  const { microphones } = await readLayout(`${data}/hall-claps/mics.csv`);
  const truth = await readTable(`${data}/hall-claps/claps.truth.csv`, { t_s: "number", x_m: "number", y_m: "number" });
  using wav = await WavFile.open(`${data}/hall-claps/claps.wav`);
  const sounds: Sound[] = [];
  const space = spaceAround(microphones.map(({ place }) => place), 1.2);
  await hearRecording(wav, {
    lessons: await readLessons(["ada"]),
    microphones,
    space,
    heard: (sound) => sounds.push(sound),
  });
  const claps = sounds.filter(({ kind }) => kind === "clap");
  const matches = truth.map(({ t_s }) => claps.find((each) => Math.abs(each.t_s - t_s) < 0.06));
  const misses_m = matches.map((match, i) =>
    match?.place ? Math.hypot(match.place[0] - truth[i].x_m, match.place[1] - truth[i].y_m) : Infinity
  );
  return {
    sounds,
    misses_m,
    within: misses_m.filter((miss) => miss <= 0.33).length,
    median_m: quantile(misses_m, 0.5),
    false_claps: claps.filter((each) => !matches.includes(each)).length,
  };
}

/** For each label, how many of its files there are, and in how many each kind is heard. */
export async function confusion(data: string) {
  const lessons = await readLessons(["ada"]);
  const table: Record<string, Record<string, number>> = {};
  for (const { file, label } of await readTable(`${data}/sounds/labels.csv`, { file: "name", label: "name" })) {
    const { samples, rate_hz } = await readRecording(`${data}/sounds/${file}`, { longest_s: 20 });
    const row = table[file.startsWith("digits") ? "digits" : label] ??= {
      files: 0,
      clap: 0,
      whistle: 0,
      speech: 0,
      music: 0,
      ada: 0,
    };
    row.files++;
    for (const kind of new Set((await heardIn([samples], rate_hz, { lessons })).map(({ kind }) => kind))) row[kind]++;
  }
  return table;
}

const SPEAKERS = ["george", "jackson", "lucas", "nicolas", "theo", "yweweler"];
const range = (from: number, to: number) => Array.from({ length: to - from }, (_, i) => from + i);

/** Teaches each digit from takes 5 to 9 of some speakers, and listens for it in takes 0 to 4 of some. */
export async function keywords(data: string, trials: { taught: string[]; tried: string[] }[]) {
  const read = async (digit: number, speaker: string, take: number) => {
    const file = `${data}/sounds/digits/${digit}_${speaker}_${take}.wav`;
    return { file, ...await readRecording(file, { longest_s: 5 }) };
  };
  const runOut = ({ samples, rate_hz }: Recording) => ({
    rate_hz,
    samples: Float32Array.of(...samples, ...new Float32Array(0.3 * rate_hz)),
  });
  const tests = [];
  for (const speaker of SPEAKERS) {
    for (const [digit, take] of range(0, 50).map((i) => [i % 10, Math.floor(i / 10)])) {
      tests.push({ digit, speaker, steps: stepsOf(runOut(await read(digit, speaker, take))) });
    }
  }
  const counts = { own: 0, found: 0, others: 0, alarms: 0 };
  for (const { taught, tried } of trials) {
    for (const digit of range(0, 10)) {
      const { lesson } = teach(
        "digit",
        await Promise.all(taught.flatMap((who) => range(5, 10).map((take) => read(digit, who, take)))),
      );
      for (const test of tests.filter(({ speaker }) => tried.includes(speaker))) {
        const spotter = new Spotter(lesson);
        const isHeard = Number(test.steps.some(({ features }) => spotter.step(features)));
        if (test.digit === digit) {
          counts.own = counts.own + 1;
          counts.found = counts.found + isHeard;
        } else {
          counts.others = counts.others + 1;
          counts.alarms = counts.alarms + isHeard;
        }
      }
    }
  }
  return { found: counts.found / counts.own, false_alarms: counts.alarms / counts.others };
}

const others = (one: string) => SPEAKERS.filter((speaker) => speaker !== one);
export const KEYWORD_TRIALS = {
  "one speaker, the same": SPEAKERS.map((one) => ({ taught: [one], tried: [one] })),
  "six speakers, the same": [{ taught: SPEAKERS, tried: SPEAKERS }],
  "five speakers, the sixth": SPEAKERS.map((one) => ({ taught: others(one), tried: [one] })),
  "one speaker, the other five": SPEAKERS.map((one) => ({ taught: [one], tried: others(one) })),
};

/** Channels from 0, 3 cm apart. */
export const SUBSETS = [[0, 15, 31], [8, 16, 24], [0, 10, 21, 31], [4, 10, 16, 22, 28], [0, 6, 12, 19, 25, 31], [
  11,
  13,
  15,
  17,
  19,
  21,
]];

/** The error in the direction of a clap, from the middle of some microphones, for each measured source position. */
export async function directions(data: string, subsets = SUBSETS) {
  const folder = `${data}/arrays/polimi-ula32`;
  const { sources } = JSON.parse(Deno.readTextFileSync(`${folder}/geometry.json`)) as {
    sources: Record<string, number[]>;
  };
  const errors_deg = subsets.map(() => [] as number[]);
  for (const [name, [x_m, y_m]] of Object.entries(sources)) {
    const { channels, rate_hz } = await wholeFile(`${folder}/${name}`);
    const dry = clap(new Random(name), rate_hz);
    const wet = new Map([...new Set(subsets.flat())].map((channel) => {
      const out = new Float32Array(0.6 * rate_hz);
      channels[channel].forEach((tap, at) => {
        for (let i = 0; i < dry.length; i++) out[0.1 * rate_hz + at + i] += tap * dry[i];
      });
      return [channel, out];
    }));
    for (const [i, subset] of subsets.entries()) {
      const { microphones } = layoutOf(subset.map((channel) => ({ x_m: 0, y_m: 0.03 * channel, z_m: 1.5 })));
      const space = spaceAround(microphones.map(({ place }) => place), 1.5);
      const sounds = await heardIn(subset.map((channel) => wet.get(channel)!), rate_hz, { microphones, space });
      const place = sounds.find(({ kind }) => kind === "clap")?.place;
      const middle_m = 0.03 * subset.reduce((sum, each) => sum + each) / subset.length;
      const error = place ? Math.atan2(place[1] - middle_m, place[0]) - Math.atan2(y_m - middle_m, x_m) : Infinity;
      errors_deg[i].push(Math.abs(error) * 180 / Math.PI);
    }
  }
  return errors_deg;
}
