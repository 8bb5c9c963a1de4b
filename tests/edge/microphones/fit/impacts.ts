// Synthetic claps, and the short sounds that must be told from them.
import type { Random } from "../../../../core/random.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { clap } from "../../../../exhibit/twin/sound/hands_and_lips.ts";
import { Resonator, withPeak } from "../../../../exhibit/twin/sound/resonator.ts";
import { addTo, between, gain } from "./rooms.ts";

/** A knock, a footfall, a ping, a tick or a cough. */
export function clatter(random: Random) {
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
export function roughClap(random: Random, isClose: boolean) {
  const samples = new Float32Array(0.15 * RATE_HZ);
  const touches = random.chance(isClose ? 0.7 : 0.3);
  const at = touches ? Math.round(random.uniform(0.003, 0.015) * RATE_HZ) : 0;
  if (touches) addTo(samples, clap(random, RATE_HZ), 0, gain(random.uniform(-30, -6)));
  addTo(samples, clap(random, RATE_HZ), at, 1);
  const hiss = random.chance(0.6) ? between(random, 0.1, 3) : 0;
  const hiss_s = random.uniform(0.001, 0.006);
  const puff = random.chance(isClose ? 0.8 : 0.35) ? between(random, 0.05, 3) : 0;
  const puff_hz = between(random, 40, 450);
  const puff_s = between(random, 0.004, 0.03);
  const gust = isClose ? between(random, 0.5, 20) : 0;
  const wind = new Resonator(RATE_HZ).tune(puff_hz, 300);
  for (let i = at; i < samples.length; i++) {
    const t_s = (i - at) / RATE_HZ;
    samples[i] += gust * wind.step(random.uniform(-1, 1)) * t_s / puff_s * Math.exp(-t_s / puff_s);
    samples[i] += hiss * random.uniform(-1, 1) * Math.exp(-t_s / hiss_s) +
      puff * Math.sin(2 * Math.PI * puff_hz * t_s) * Math.exp(-t_s / puff_s);
  }
  return samples;
}

/** A clap as a studio microphone shows it: a few pulses within milliseconds, each of which rings the hands' cavity. */
export function slap(random: Random) {
  const push = new Float32Array(0.05 * RATE_HZ);
  const spread = between(random, 0.001, 0.008) * RATE_HZ;
  for (let pulse = 1 + random.index(6); pulse > 0; pulse--) {
    const start = random.index(spread);
    const size = gain(random.uniform(-12, 0));
    const decay = between(random, 0.0001, 0.0015) * RATE_HZ;
    push[start] += size;
    for (let i = 1; i < 6 * decay; i++) push[start + i] += size * random.uniform(-1, 1) * Math.exp(-i / decay);
  }
  const ringing = (least_hz: number, most_hz: number) => {
    const mode_hz = between(random, least_hz, most_hz);
    const mode = new Resonator(RATE_HZ).tune(mode_hz, mode_hz * between(random, 0.12, 0.8));
    return withPeak(push.map((each) => mode.step(each)), 1);
  };
  const samples = ringing(400, 2400);
  addTo(samples, ringing(1500, 5000), 0, gain(random.uniform(-14, 4)));
  addTo(samples, withPeak(push, 1), 0, gain(random.uniform(-16, 4)));
  return samples;
}

/** Adds what a microphone close by picks up too: fingers that brush first, and the air that the hands blow at it. */
export function fromClose(random: Random, sound: Float32Array) {
  const samples = new Float32Array(0.3 * RATE_HZ);
  const lead = random.chance(0.6) ? Math.round(random.uniform(0.004, 0.025) * RATE_HZ) : 0;
  const start = lead + Math.round(random.uniform(0, 0.02) * RATE_HZ);
  const swell = between(random, 0.004, 0.04) * RATE_HZ;
  const wind_hz = between(random, 40, 400);
  const rumble = new Resonator(RATE_HZ).tune(wind_hz, wind_hz * between(random, 0.5, 2));
  for (let i = 0; start + i < samples.length; i++) {
    samples[start + i] = rumble.step(random.uniform(-1, 1)) * i / swell * Math.exp(-i / swell);
  }
  addTo(withPeak(samples, gain(random.uniform(-30, 3))), withPeak(sound, 1), lead, 1);
  const brush = new Resonator(RATE_HZ).tune(between(random, 2000, 6500), between(random, 1500, 5000));
  const brushing = gain(random.uniform(-32, -8));
  for (let i = 0; i < lead; i++) samples[i] += brushing * brush.step(random.uniform(-1, 1));
  return samples;
}

type Range = readonly [number, number];

/** A solid body that is struck: its modes ring, and a longer contact leaves out the high ones. */
function struck(random: Random, body: { modes_hz: Range; ring_s: Range; contact_s: Range }) {
  const samples = new Float32Array(0.25 * RATE_HZ);
  const lowest_hz = body.modes_hz[0] * between(random, 1, 2.5);
  const ring_s = between(random, ...body.ring_s);
  const contact_s = between(random, ...body.contact_s);
  for (let mode = 4 + random.index(24); mode > 0; mode--) {
    const mode_hz = between(random, lowest_hz, body.modes_hz[1]);
    const decay_s = ring_s * Math.sqrt(lowest_hz / mode_hz) * between(random, 0.5, 2);
    const size = random.normal() / (1 + (mode_hz * contact_s) ** 2);
    const turn = 2 * Math.PI * mode_hz / RATE_HZ;
    const end = Math.min(samples.length, 7 * decay_s * RATE_HZ);
    for (let i = 0; i < end; i++) samples[i] += size * Math.sin(turn * i) * Math.exp(-i / RATE_HZ / decay_s);
  }
  return withPeak(samples, 1);
}

function tick(random: Random) {
  return struck(random, { modes_hz: [1200, 7600], ring_s: [0.0006, 0.012], contact_s: [0.00003, 0.0003] });
}

/** Knuckles on a door or a table, which may rattle. */
export function knock(random: Random) {
  const samples = struck(random, { modes_hz: [80, 4000], ring_s: [0.008, 0.07], contact_s: [0.0003, 0.003] });
  if (random.chance(0.5)) addTo(samples, tick(random), 0, gain(random.uniform(-30, -6)));
  for (let rattle = random.chance(0.3) ? 4 : 0; rattle > 0; rattle--) {
    addTo(samples, tick(random), random.index(0.06 * RATE_HZ), gain(random.uniform(-30, -10)));
  }
  return samples;
}

/** A key, a switch or a latch: a few ticks in quick succession, and the thud of its case. */
export function keystroke(random: Random) {
  const samples = new Float32Array(0.25 * RATE_HZ);
  const key = tick(random);
  for (let hit = 1 + random.index(4), at = 0; hit > 0; hit--) {
    addTo(samples, random.chance(0.5) ? key : tick(random), at, gain(random.uniform(-14, 0)));
    if (random.chance(0.6)) {
      const thud = struck(random, { modes_hz: [130, 3000], ring_s: [0.004, 0.025], contact_s: [0.0002, 0.002] });
      addTo(samples, thud, at, gain(random.uniform(-24, 0)));
    }
    at += Math.round(between(random, 0.002, 0.04) * RATE_HZ);
  }
  return samples;
}

/** A foot on boards, gravel or leaves: a thud, and many small cracks. */
export function crunch(random: Random) {
  const samples = new Float32Array(0.35 * RATE_HZ);
  const thud = struck(random, { modes_hz: [45, 2500], ring_s: [0.01, 0.06], contact_s: [0.001, 0.01] });
  addTo(samples, thud, 0, gain(random.uniform(-15, 15)));
  const grains = [0, 1, 2].map(() => tick(random).subarray(0, 300));
  const length = between(random, 0.04, 0.3) * RATE_HZ;
  for (let grain = Math.round(between(random, 4, 200)); grain > 0; grain--) {
    const at = Math.round(length * random.uniform() ** 1.5);
    addTo(samples, grains[grain % 3], at, gain(random.uniform(-32, -4)));
  }
  return samples;
}

/** A cough, a sneeze or one burst of a laugh: breath and a rough voice through the mouth's formants. */
export function outburst(random: Random) {
  const formants_hz: Range[] = [[280, 950], [950, 2000], [2000, 3100], [3100, 4500], [4500, 7000]];
  const tilt_db = random.uniform(-9, 2);
  const formants = formants_hz.map((range, i) => ({
    filter: new Resonator(RATE_HZ).tune(between(random, ...range), between(random, 70, 300) * (1 + i / 2)),
    size: gain(tilt_db * i + random.normal(0, 4)),
  }));
  const attack_s = between(random, 0.006, 0.05);
  const hold_s = between(random, 0.03, 0.15);
  const decay_s = between(random, 0.02, 0.1);
  const voicing = between(random, 2, 25);
  const pitch_hz = between(random, 120, 600);
  const roughness = between(random, 0.01, 0.4);
  let pulse_s = 0;
  return Float32Array.from({ length: (hold_s + 4 * decay_s) * RATE_HZ }, (_, i) => {
    const t_s = i / RATE_HZ;
    let source = random.uniform(-1, 1);
    if (t_s >= pulse_s) {
      source += voicing;
      pulse_s += (1 + t_s + roughness * random.uniform(-1, 1)) / pitch_hz;
    }
    source *= Math.min(1, t_s / attack_s, Math.exp((hold_s - t_s) / decay_s));
    return formants.reduce((sum, { filter, size }) => sum + size * filter.step(source), 0);
  });
}

/** A chord on a harmonica or an accordion: bright, steady notes and some breath. */
export function reeds(random: Random) {
  const samples = new Float32Array(between(random, 0.15, 0.7) * RATE_HZ);
  const breath = between(random, 0.02, 0.6);
  for (let i = 0; i < samples.length; i++) samples[i] = breath * random.uniform(-1, 1);
  const root_hz = between(random, 250, 1200);
  for (const interval of [1, 1.26, 1.5, 2].slice(0, 1 + random.index(4))) {
    const note_hz = root_hz * interval;
    for (let partial_hz = note_hz; partial_hz < 7000; partial_hz += note_hz) {
      const size = gain(random.normal(0, 6)) * Math.sqrt(note_hz / partial_hz);
      const turn = 2 * Math.PI * partial_hz / RATE_HZ;
      for (let i = 0; i < samples.length; i++) samples[i] += size * Math.sin(turn * i);
    }
  }
  const edge = between(random, 0.004, 0.05) * RATE_HZ;
  return samples.map((each, i) => each * Math.min(1, i / edge, (samples.length - i) / edge));
}
