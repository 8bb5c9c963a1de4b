// Fits the cell for sharp sounds and those for whistles, speech and music, and writes them in edge/microphones/what. It
// needs OpenBLAS, FluidSynth with its General MIDI font, and Emo-DB in the data folder. No real clap or whistle goes in.
import { readdirSync } from "node:fs";
import { Random } from "../../../../core/random.ts";
import { readRecording } from "../../../../core/wav/file.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { attackOf } from "../../../../edge/microphones/what/attack.ts";
import { Population, type Wiring } from "../../../../edge/microphones/what/cells.ts";
import { Cochlea } from "../../../../edge/microphones/what/cochlea.ts";
import { Onsets } from "../../../../edge/microphones/what/onsets.ts";
import { FRAMES_PER_STEP, Timbre } from "../../../../edge/microphones/what/timbre.ts";
import { DATA } from "../../../needs.ts";
import { randomMusic } from "./music.ts";
import { scene } from "./scenes.ts";
import { type Example, train, type Training, writeWiring } from "./train.ts";

const SCENES = Number(Deno.args[0] ?? 10_000);
const SUSTAINED = ["whistle", "speech", "music"];
const HELD_OUT = 0.05;

const random = new Random("what");
const speech = [];
for (const name of readdirSync(`${DATA}/emodb/wav`).sort()) {
  speech.push((await readRecording(`${DATA}/emodb/wav/${name}`, { longest_s: 10 })).samples);
}
const material = { speech, music: await randomMusic(random, 400) };

/** Each part's share of the energy, with the bass turned down. */
function sharesOver(parts: Map<string, Float32Array>, first: number, end: number) {
  const energies = [...parts.values()].map((part) => {
    let sum = 0;
    for (let i = Math.max(1, first); i < Math.min(end, part.length); i++) sum += (part[i] - 0.9 * part[i - 1]) ** 2;
    return sum;
  });
  // The loudest part of a scene has a loudness of 1, and far under that is a reverberant tail.
  const total = energies.reduce((sum, each) => sum + each, 4e-4 * (end - first));
  return new Map([...parts.keys()].map((name, i) => [name, energies[i] / total]));
}

/** The cell that should win at a moment, or undefined where that is a matter of taste. */
function sustainedAt(parts: Map<string, Float32Array>, end: number) {
  const all = sharesOver(parts, end - 0.36 * RATE_HZ, end - 0.1 * RATE_HZ);
  const shares = SUSTAINED.map((name) => all.get(name) ?? 0);
  const winner = shares.findIndex((share, i) => share > (i === 0 ? 0.4 : 0.75));
  if (winner > 0 && shares[0] > 0.02) return undefined;
  if (winner >= 0) return winner + 1;
  const isStarting = SUSTAINED.some((name) => Math.abs(parts.get(name)?.[end - 200] ?? 0) > 0.03);
  return Math.max(...shares) < 0.05 && !isStarting ? 0 : undefined;
}

const fast: Example[] = [];
const slow: Example[] = [];
let made = 0;
let found = 0;
for (let n = 0; n < SCENES; n++) {
  const { samples, parts, claps } = scene(random, material);
  const cochlea = new Cochlea();
  const onsets = new Onsets(cochlea);
  const timbre = new Timbre(cochlea.tape);
  made += claps.length;
  cochlea.hear(samples, () => {
    const onset = onsets.step();
    if (onset) {
      const after_s = Math.min(...claps.map((at) => (onset.sample - at) / RATE_HZ).filter((each) => each > -0.012));
      const isClap = after_s < 0.03 &&
        sharesOver(parts, onset.sample, onset.sample + 0.04 * RATE_HZ).get("clap")! > 0.6;
      found += Number(isClap);
      // A clap that is drowned is neither one thing nor the other.
      if (isClap || after_s > 0.04) fast.push({ input: attackOf(cochlea, onset).outline, cell: Number(isClap) });
    }
    if (cochlea.now % FRAMES_PER_STEP !== FRAMES_PER_STEP - 1 || !timbre.step() || random.chance(0.55)) return;
    const cell = sustainedAt(parts, cochlea.tape.length);
    if (cell !== undefined) slow.push({ input: timbre.features(), cell });
  });
}
console.log(`${fast.length} onsets, with ${found} of the ${made} claps; ${slow.length} sustained moments`);

function fitted(examples: Example[], settings: Training): Wiring {
  const { cells } = settings;
  const held = examples.splice(Math.round((1 - HELD_OUT) * examples.length));
  const wiring = train(examples, random, settings);
  const population = new Population(wiring);
  const confusion = Array.from({ length: cells }, () => new Array(cells).fill(0));
  for (const { input, cell } of held) {
    const shares = population.respond(input);
    confusion[cell][shares.indexOf(Math.max(...shares))]++;
  }
  console.log("On scenes that were held out, by true cell and winner:", confusion);
  return wiring;
}
const common = { batch: 64, noise: 0.1 };
writeWiring(
  "sharp_cells.json",
  fitted(fast, { ...common, cells: 2, fields: [64], epochs: 15, noise: 0.3, blended: 0.5 }),
);
writeWiring("sustained_cells.json", fitted(slow, { ...common, cells: 1 + SUSTAINED.length, fields: [40], epochs: 10 }));
