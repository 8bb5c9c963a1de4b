// Random rooms, microphones and recorders, for the scenes that the cells are fitted to.
import type { Random } from "../../../../core/random.ts";
import { Fourier } from "../../../../core/signal/fourier.ts";
import { resampled } from "../../../../core/signal/resampler.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { withPeak } from "../../../../exhibit/twin/sound/resonator.ts";

const SIZE = 2 ** 16;
const TAIL = RATE_HZ * 0.9;
/** About three seconds. */
export const LENGTH = SIZE - TAIL;

export const gain = (level_db: number) => 10 ** (level_db / 20);
export const between = (random: Random, low: number, high: number) => low * (high / low) ** random.uniform();

export function addTo(track: Float32Array, sound: Float32Array, at: number, scale: number) {
  for (let i = Math.max(0, -at); i < sound.length && at + i < track.length; i++) track[at + i] += scale * sound[i];
}

/** Over the loudest 50 ms. */
export function loudness(samples: Float32Array) {
  let sum = 0;
  let most = 1e-20;
  for (let i = 0; i < samples.length; i++) {
    sum += samples[i] ** 2 - (i < 800 ? 0 : samples[i - 800] ** 2);
    most = Math.max(most, sum);
  }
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
export function colour(random: Random) {
  const tilt = random.normal(0, 2);
  const low_hz = between(random, 30, 400);
  const high_hz = between(random, 3500, 20_000);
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
    const real = spectrum[at] * response[at] - spectrum[at + 1] * response[at + 1];
    const imaginary = spectrum[at] * response[at + 1] + spectrum[at + 1] * response[at];
    const scale = colouring(at / 2);
    spectrum[at] = scale * real;
    spectrum[at + 1] = scale * imaginary;
  }
  return new Float32Array(Fourier.of(SIZE).inverse(spectrum).subarray(0, LENGTH));
}

/** The response of no room at all. */
export const DRY = Float64Array.from({ length: SIZE + 2 }, (_, i) => 1 - i % 2);

export function pick<T>(random: Random, from: readonly T[]) {
  return from[random.index(from.length)];
}

/** Scales a sound in place, so that its loudest 50 ms have this level. */
export function atLevel(samples: Float32Array, level_db: number) {
  const scale = gain(level_db) / loudness(samples);
  for (let i = 0; i < samples.length; i++) samples[i] *= scale;
  return samples;
}

/** Steady noise, from white to a rumble. */
export function hiss(random: Random, level_db: number) {
  const redness = pick(random, [0, 0.7, 0.9, 0.98]);
  const scale = gain(level_db) * Math.sqrt(3 - 3 * redness ** 2);
  const samples = new Float32Array(LENGTH);
  for (let i = 0, low = 0; i < LENGTH; i++) {
    low = redness * low + random.uniform(-1, 1);
    samples[i] = scale * low;
  }
  return samples;
}

export function overdriven(samples: Float32Array, over_db: number) {
  return withPeak(samples, gain(over_db)).map((each) => Math.max(-1, Math.min(1, each)));
}

/** What a recorder at `rate_hz` makes of a sound whose peak is `peak_db` over its full scale. */
export function recorded(random: Random, sound: Float32Array, peak_db: number, rate_hz: number) {
  const samples = withPeak(sound.slice(), gain(peak_db));
  // Phones and laptops turn a loud sound down within milliseconds.
  const limits = peak_db > 0 && random.chance(0.4);
  const release = 1 - 1 / (RATE_HZ * between(random, 0.02, 0.5));
  for (let i = 0, held = 0; i < samples.length; i++) {
    held = Math.max(held * release, held + 0.05 * (Math.abs(samples[i]) - held));
    samples[i] = Math.max(-1, Math.min(1, samples[i] / (limits ? Math.max(1, held) : 1)));
  }
  return resampled(resampled(samples, RATE_HZ, rate_hz), rate_hz, RATE_HZ).subarray(0, sound.length);
}

/** Plays a sound faster or slower, as a smaller or larger body would make it. */
export function atSpeed(samples: Float32Array, speed: number) {
  return resampled(samples, Math.round(32 * speed) * RATE_HZ / 32, RATE_HZ);
}

/** A sound as a random microphone hears it from close by or across a small room, with a little noise. */
export function inOrdinaryRoom(random: Random, sound: Float32Array) {
  const response = random.chance(0.5) ? DRY : room(random, false);
  const heard = atLevel(through(sound.subarray(0, LENGTH), response, colour(random)), -26);
  addTo(heard, hiss(random, random.uniform(-76, -51)), 0, 1);
  return heard.subarray(0, sound.length);
}
