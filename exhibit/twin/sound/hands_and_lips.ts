import type { Random } from "../../../core/random.ts";
import { Resonator, withPeak } from "./resonator.ts";

/** A burst of noise through the cavity between the hands, from cupped to flat. Its peak is 1. */
export function clap(random: Random, rate_hz: number): Float32Array {
  const attack_s = random.uniform(0.0001, 0.0015);
  const decay_s = random.uniform(0.0015, 0.007);
  const cavity_hz = 650 * 4.3 ** random.uniform();
  const cavity = new Resonator(rate_hz).tune(cavity_hz, cavity_hz * random.uniform(0.12, 0.7));
  const fingers = new Resonator(rate_hz).tune(random.uniform(2000, 5000), random.uniform(1500, 4000));
  const brightness = 0.08 * 10 ** random.uniform();
  // The two halves of a hand seldom land together.
  const second_s = random.uniform(0.001, 0.006);
  const second = random.chance(0.4) ? random.uniform(0.3, 1.2) : 0;
  const burst = (t_s: number): number => t_s < 0 ? 0 : Math.min(1, t_s / attack_s) * Math.exp(-t_s / decay_s);
  const cut = Math.exp(-2 * Math.PI * random.uniform(150, 900) / rate_hz);
  let low = 0;
  const samples = Float32Array.from({ length: 0.04 * rate_hz }, (_, i) => {
    const noise = random.uniform(-1, 1) * (burst(i / rate_hz) + second * burst(i / rate_hz - second_s));
    low = cut * low + (1 - cut) * noise;
    return cavity.step(noise - low) + brightness * fingers.step(noise - low);
  });
  return withPeak(samples, 1);
}

/** A nearly pure tone that scoops, glides and wavers, with some breath. Its peak is 1. */
export function whistle(random: Random, rate_hz: number): Float32Array {
  const length_s = 0.18 * 8 ** random.uniform();
  const start_hz = 800 * 3.6 ** random.uniform();
  const [glide, arch, scoop] = [0.3, 0.25, 0.15].map((octaves) => random.chance(0.6) ? random.normal(0, octaves) : 0);
  const waver = random.uniform(0, 0.02);
  const waver_hz = random.uniform(3, 9);
  const overtone = 0.003 * 30 ** random.uniform();
  const breath = 0.01 * 25 ** random.uniform();
  const attack_s = random.uniform(0.015, 0.1);
  const release_s = random.uniform(0.02, 0.1);
  let phase = 0;
  let unsteady = 0;
  let tremor = 0;
  const settle = 1 - Math.exp(-1 / (0.02 * rate_hz));
  const samples = Float32Array.from({ length: length_s * rate_hz }, (_, i) => {
    const t_s = i / rate_hz;
    const way = i / rate_hz / length_s;
    unsteady += Math.sqrt(settle) * random.uniform(-1, 1) - settle * unsteady;
    tremor += Math.sqrt(settle) * random.uniform(-1, 1) - settle * tremor;
    const octaves = glide * way + arch * 4 * way * (1 - way) - Math.abs(scoop) * Math.exp(-t_s / 0.05) +
      waver * (Math.sin(2 * Math.PI * waver_hz * t_s) + unsteady);
    phase += 2 * Math.PI * Math.max(520, Math.min(start_hz * 2 ** octaves, 3900)) / rate_hz;
    const level = Math.min(1, t_s / attack_s, (length_s - t_s) / release_s) * (1 + 0.35 * tremor);
    return level * (Math.sin(phase) + overtone * Math.sin(2 * phase) + breath * random.uniform(-1, 1));
  });
  return withPeak(samples, 1);
}
