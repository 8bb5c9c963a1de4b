import { Random } from "../../../core/random.ts";
import { clap } from "./hands_and_lips.ts";
import { Resonator, withPeak } from "./resonator.ts";

/** Each family of General MIDI's percussion keys, as a tone and a band of noise that die away together. */
const FAMILIES = [
  { keys: [35, 36], tone_hz: 60, noise_hz: 2500, noise: 0.15, decay_s: 0.05 },
  { keys: [38, 40], tone_hz: 190, noise_hz: 2500, noise: 4, decay_s: 0.025 },
  { keys: [41, 43, 45, 47, 48, 50], tone_hz: 130, noise_hz: 1500, noise: 0.4, decay_s: 0.06 },
  { keys: [60, 61, 62, 63, 64, 65, 66], tone_hz: 300, noise_hz: 1800, noise: 0.8, decay_s: 0.025 },
  { keys: [42, 44, 54, 69, 70], tone_hz: 0, noise_hz: 6000, noise: 1, decay_s: 0.015 },
  { keys: [46, 49, 51, 52, 53, 55, 57, 59, 80, 81], tone_hz: 0, noise_hz: 5500, noise: 1, decay_s: 0.08 },
];
const LENGTH_IN_DECAYS = 4;

/** The sound of a key, the same each time, as a sampler's is. Sticks, blocks and all the rest are claps. Its peak is 1. */
export function drum(key: number, rate_hz: number): Float32Array {
  const random = new Random(`drum ${key}`);
  const family = FAMILIES.find(({ keys }) => keys.includes(key));
  if (family === undefined) return clap(random, rate_hz);
  const { tone_hz, noise_hz, noise, decay_s } = family;
  const band = new Resonator(rate_hz).tune(noise_hz, noise_hz);
  const samples = Float32Array.from({ length: LENGTH_IN_DECAYS * decay_s * rate_hz }, (_, i) => {
    const t_s = i / rate_hz;
    return Math.exp(-t_s / decay_s) *
      (Math.sin(2 * Math.PI * tone_hz * t_s) + noise * band.step(random.uniform(-1, 1)));
  });
  return withPeak(samples, 1);
}
