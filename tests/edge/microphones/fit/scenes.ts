// Labelled scenes for fitting: synthetic claps and whistles, random music and real speech, in random rooms and gear.
import type { Random } from "../../../../core/random.ts";
import { Fourier } from "../../../../core/signal/fourier.ts";
import { resampled } from "../../../../core/signal/resampler.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { clap, whistle } from "../../../../exhibit/twin/sound/hands_and_lips.ts";
import { Resonator, withPeak } from "../../../../exhibit/twin/sound/resonator.ts";
import { chatter } from "../../../../exhibit/twin/sound/voice.ts";

export interface Material {
  speech: Float32Array[];
  music: Float32Array[];
}

const SIZE = 2 ** 16;
const TAIL = RATE_HZ * 0.9;
/** About three seconds. */
export const LENGTH = SIZE - TAIL;

const gain = (level_db: number) => 10 ** (level_db / 20);
const between = (random: Random, low: number, high: number) => low * (high / low) ** random.uniform();

function addTo(track: Float32Array, sound: Float32Array, at: number, scale: number) {
  for (let i = Math.max(0, -at); i < sound.length && at + i < track.length; i++) track[at + i] += scale * sound[i];
}

/** Over the loudest 50 ms. */
function loudness(samples: Float32Array) {
  let [sum, most] = [0, 1e-20];
  for (let i = 0; i < samples.length; i++) most = Math.max(most, sum += samples[i] ** 2 - (samples[i - 800] ?? 0) ** 2);
  return Math.sqrt(most / 800);
}

/** The spectrum of a room's response: the direct sound, some echoes, and a tail that grows duller. */
export function room(random: Random, large = random.chance(0.45)) {
  const response = new Float32Array(TAIL);
  const decay_s = large ? random.uniform(0.6, 2) : between(random, 0.12, 0.8);
  const gap = RATE_HZ * (large ? random.uniform(0.003, 0.03) : random.uniform(0.001, 0.006));
  for (let i = Math.round(gap), low = 0, dulling = random.uniform(0, 3); i < TAIL; i++) {
    const keep = Math.min(0.7, dulling * i / RATE_HZ / decay_s);
    low = keep * low + (1 - keep) * random.uniform(-1, 1);
    response[i] = low * Math.min(1, i / (3 * gap)) * gain(-60 * i / RATE_HZ / decay_s);
  }
  const wet = gain(large ? random.uniform(-3, 15) : random.uniform(-18, 12));
  const scale = wet / Math.sqrt(response.reduce((sum, each) => sum + each * each, 0));
  response.forEach((each, i) => response[i] = scale * each);
  response[0] = 1;
  for (let echo = random.index(8); echo > 0; echo--) {
    response[Math.round(gap * random.uniform(0.4, 4))] += Math.min(1, wet) * random.uniform(0.1, 0.7);
  }
  return Fourier.of(SIZE).forward(response).slice(0, SIZE + 2);
}

/** A microphone's colour: a tilt, bumps, and its two ends. */
function colour(random: Random) {
  const [tilt, low_hz, high_hz] = [random.normal(0, 2), between(random, 30, 400), between(random, 3500, 20_000)];
  const bumps = [0, 1, 2].map(
    () => [Math.log2(between(random, 0.3, 6)), random.uniform(0.2, 0.8), random.normal(0, 4)],
  );
  const coarse = Float32Array.from({ length: 1025 }, (_, k) => {
    const frequency_hz = (k + 0.5) * RATE_HZ / 2048;
    const octave = Math.log2(frequency_hz / 1000);
    const level_db = bumps.reduce(
      (sum, [at, width, size]) => sum + size * Math.exp(-(((octave - at) / width) ** 2)),
      0,
    );
    return gain(level_db + tilt * Math.max(-2.5, octave)) /
      Math.sqrt((1 + (low_hz / frequency_hz) ** 4) * (1 + (frequency_hz / high_hz) ** 4));
  });
  return (bin: number) => coarse[Math.floor(bin * 2048 / SIZE)];
}

export function through(track: Float32Array, response: Float64Array, colouring = (_bin: number) => 1) {
  const spectrum = Fourier.of(SIZE).forward(track).slice(0, SIZE + 2);
  for (let at = 0; at < spectrum.length; at += 2) {
    const [a, b, c, d, scale] = [spectrum[at], spectrum[at + 1], response[at], response[at + 1], colouring(at / 2)];
    [spectrum[at], spectrum[at + 1]] = [scale * (a * c - b * d), scale * (a * d + b * c)];
  }
  return Float32Array.from(Fourier.of(SIZE).inverse(spectrum).subarray(0, LENGTH));
}

/** A knock, a footfall, a ping, a tick or a cough. */
function clatter(random: Random) {
  const [modes_hz, widths_hz, attack_s, decay_s] = [
    [[90, 650], [15, 120], 0.001, between(random, 0.001, 0.006)],
    [[50, 250], [40, 200], 0.004, between(random, 0.004, 0.03)],
    [[900, 6000], [3, 25], 0.0002, 0.0005],
    [[4500, 7500], [300, 2500], 0.0002, between(random, 0.0005, 0.02)],
    [[250, 4000], [150, 900], between(random, 0.025, 0.1), between(random, 0.06, 0.3)],
  ][random.index(5)] as [[number, number], [number, number], number, number];
  const modes = [0, 1, 2, 3].map(() =>
    new Resonator(RATE_HZ).tune(between(random, ...modes_hz), between(random, ...widths_hz))
  );
  return Float32Array.from({ length: 0.6 * RATE_HZ }, (_, i) => {
    const push = random.uniform(-1, 1) * Math.min(1, i / RATE_HZ / attack_s) * Math.exp(-i / RATE_HZ / decay_s);
    return modes.reduce((sum, mode) => sum + mode.step(push), 0);
  });
}

/** A clap with what a clean one lacks: a first touch, more hiss, and the puff of air on a microphone close by. */
function roughClap(random: Random, isClose: boolean) {
  const samples = new Float32Array(0.15 * RATE_HZ);
  const touches = random.chance(isClose ? 0.7 : 0.3);
  const at = touches ? Math.round(random.uniform(0.003, 0.015) * RATE_HZ) : 0;
  if (touches) addTo(samples, clap(random, RATE_HZ), 0, gain(random.uniform(-30, -6)));
  addTo(samples, clap(random, RATE_HZ), at, 1);
  const [hiss, hiss_s] = [random.chance(0.6) ? between(random, 0.1, 3) : 0, random.uniform(0.001, 0.006)];
  const [puff, puff_hz, puff_s] = [
    random.chance(isClose ? 0.8 : 0.35) ? between(random, 0.05, 3) : 0,
    between(random, 40, 450),
    between(random, 0.004, 0.03),
  ];
  const [gust, wind] = [isClose ? between(random, 0.5, 20) : 0, new Resonator(RATE_HZ).tune(puff_hz, 300)];
  for (let i = at; i < samples.length; i++) {
    const t_s = (i - at) / RATE_HZ;
    samples[i] += gust * wind.step(random.uniform(-1, 1)) * t_s / puff_s * Math.exp(-t_s / puff_s);
    samples[i] += hiss * random.uniform(-1, 1) * Math.exp(-t_s / hiss_s) +
      puff * Math.sin(2 * Math.PI * puff_hz * t_s) * Math.exp(-t_s / puff_s);
  }
  return samples;
}

/** The steadiest whistle that there could be. */
function plainTone(random: Random) {
  const [length, turn, edge] = [
    between(random, 0.25, 1.4) * RATE_HZ,
    2 * Math.PI * between(random, 800, 3500) / RATE_HZ,
    between(random, 50, 1000),
  ];
  return Float32Array.from({ length }, (_, i) => Math.min(1, i / edge, (length - i) / edge) * Math.sin(turn * i));
}

function overdriven(samples: Float32Array, over_db: number) {
  return withPeak(samples, gain(over_db)).map((each) => Math.max(-1, Math.min(1, each)));
}

export function scene(random: Random, material: Material) {
  const pick = <T>(from: T[]) => from[random.index(from.length)];
  const anywhere = () => random.index(LENGTH - 2000);
  const [response, colouring] = [room(random), colour(random)];
  const dry = new Map<string, Float32Array>();
  const track = (name: string) => dry.get(name) ?? dry.set(name, new Float32Array(LENGTH)).get(name)!;
  const voice = () =>
    random.chance(0.15)
      ? chatter(random, RATE_HZ)
      : resampled(pick(material.speech), Math.round(random.uniform(0.85, 1.15) * 16) * 1000, RATE_HZ);
  const claps: number[] = [];
  const kinds = pick([
    ["clap"],
    ["clap"],
    ["clap", "music"],
    ["clap", "music"],
    ["clap", "speech"],
    ["clap"],
    ["speech"],
    ["speech"],
    ["speech"],
    ["speech"],
    ["words"],
    ["words"],
    ["words"],
    ["music"],
    ["music"],
    ["whistle"],
    ["whistle", pick(["music", "speech", "clap"])],
    ["clatter"],
    ["clatter", pick(["speech", "clap"])],
    [],
  ]);
  // Hands a few centimetres from a laptop, in a small room, overload it for as long as the fields look.
  const isClose = kinds[0] === "clap" && random.chance(0.3);
  for (const kind of kinds) {
    if (kind === "music") addTo(track(kind), pick(material.music), -random.index(2.5 * RATE_HZ), 1);
    if (kind === "speech") addTo(track(kind), voice(), random.index(RATE_HZ) - RATE_HZ / 2, 1);
    for (let at = random.index(9000); at < LENGTH - 2000 && kind !== "music" && kind !== "speech";) {
      // Words are cut out with no regard for where they begin, as an editor or a noise gate would.
      const from = random.chance(0.4) ? random.index(1500) : random.index(1.5 * RATE_HZ);
      const sound = kind === "words"
        ? voice().slice(from, from + random.uniform(0.25, 0.6) * RATE_HZ)
        : { clap: () => roughClap(random, isClose), whistle: random.chance(0.2) ? plainTone : whistle, clatter }
          [kind as "whistle"](
            random,
            RATE_HZ,
          );
      addTo(track(kind === "words" ? "speech" : kind), withPeak(sound, 1), at, gain(random.uniform(-6, 0)));
      if (kind === "clap") claps.push(at);
      at += (kind === "clap" ? 0 : sound.length) +
        Math.round(RATE_HZ * between(random, kind === "clap" ? 0.16 : 0.12, 1));
    }
  }
  if (random.chance(0.25)) {
    for (let talker = 0; talker < 24; talker++) addTo(track("babble"), pick(material.speech), anywhere() - RATE_HZ, 1);
  }

  // A clap may be a recording that is played back, with the room and the clipping of wherever it was made.
  const isReplayed = isClose || dry.has("clap") && random.chance(0.35);
  if (isReplayed) {
    dry.set(
      "clap",
      overdriven(through(track("clap"), room(random, false), colour(random)), random.uniform(isClose ? 12 : 0, 42)),
    );
  }
  const isDry = random.chance(
    kinds[0] === "words" || isClose && kinds.length === 1 ? 0.6 : kinds[0] === "speech" ? 0.4 : 0.15,
  );
  const flat = response.map((_, i) => 1 - i % 2);
  const parts = new Map([...dry].map(([name, samples]) => {
    const wet = through(samples, isDry && name !== "babble" ? flat : response, colouring);
    const level_db = name === kinds[0] || kinds[0] === "words" && name === "speech"
      ? 0
      : name === "babble"
      ? random.uniform(-30, -4)
      : random.uniform(-18, 4);
    return [name, withPeak(wet, 1).map(((scale) => (each: number) => scale * each)(gain(level_db) / loudness(wet)))];
  }));
  const [hiss, redness] = [gain(random.uniform(random.chance(0.25) ? -130 : -65, -14)), pick([0, 0.7, 0.9, 0.98])];
  let low = 0;
  parts.set(
    "noise",
    new Float32Array(LENGTH).map(() =>
      hiss * Math.sqrt(3 - 3 * redness ** 2) * (low = redness * low + random.uniform(-1, 1))
    ),
  );

  let samples: Float32Array = new Float32Array(LENGTH);
  for (const part of parts.values()) addTo(samples, part, 0, 1);
  const isOverdriven = random.chance(kinds[0] === "clap" && !isReplayed ? 0.5 : 0.15);
  withPeak(
    samples,
    gain(
      isOverdriven ? random.uniform(0, kinds.length === 1 && kinds[0] === "clap" ? 36 : 10) : random.uniform(-35, 0),
    ),
  );
  // Phones and laptops turn a loud sound down within milliseconds.
  const [limits, release] = [isOverdriven && random.chance(0.4), 1 - 1 / (RATE_HZ * between(random, 0.02, 0.5))];
  for (let i = 0, held = 0; i < LENGTH; i++) {
    held = Math.max(held * release, held + 0.05 * (Math.abs(samples[i]) - held));
    samples[i] = Math.max(-1, Math.min(1, samples[i] / (limits ? Math.max(1, held) : 1)));
  }
  const rate_hz = random.chance(kinds[0] === "words" ? 0.6 : 0.15) ? 8000 : random.chance(0.05) ? 11_025 : RATE_HZ;
  samples = resampled(resampled(samples, RATE_HZ, rate_hz), rate_hz, RATE_HZ).subarray(0, LENGTH);
  return { samples, parts, claps };
}
