import type { Random } from "../../../core/random.ts";
import { Resonator, withPeak } from "./resonator.ts";

/** A posture of the mouth, and how long it is held. */
interface Phone {
  readonly formants_hz: readonly number[];
  readonly length_s: number;
  readonly voicing: number;
  readonly hiss?: number;
}

/** Men's vowels (Peterson and Barney 1952). */
const EE = [270, 2290, 3010];
const EH = [530, 1840, 2480];
const AA = [730, 1090, 2440];
const AW = [570, 840, 2410];
const OO = [300, 870, 2240];
const UH = [640, 1190, 2390];
const RIDGE = [250, 1700, 2600];
const CONSONANTS: readonly Phone[] = [
  { formants_hz: RIDGE, length_s: 0.06, voicing: 0.06 },
  { formants_hz: [250, 900, 2200], length_s: 0.07, voicing: 0.35 },
  { formants_hz: RIDGE, length_s: 0.1, voicing: 0, hiss: 1 },
  { formants_hz: [350, 1200, 2700], length_s: 0.06, voicing: 0.6 },
];
const GLIDE_S = 0.022;
const RETUNE_S = 0.002;

/** Syllables that mean nothing. Their peak is 1. */
export function chatter(random: Random, rate_hz: number, syllables = 3 + random.index(5)): Float32Array {
  const phones = Array.from({ length: syllables }, () => [
    CONSONANTS[random.index(CONSONANTS.length)],
    { formants_hz: [EE, EH, AA, AW, OO, UH][random.index(6)], length_s: random.uniform(0.08, 0.2), voicing: 1 },
  ]);
  return spoken(phones.flat(), random, rate_hz);
}

/** The name, as in English or as in German. */
export function ada(random: Random, rate_hz: number): Float32Array {
  const pace = random.uniform(0.85, 1.25);
  const vowel = (formants_hz: number[], length_s: number, voicing = 1): Phone => (
    { formants_hz, length_s: pace * length_s, voicing }
  );
  const first = random.chance(0.5) ? [vowel(EH, 0.12), vowel([380, 2150, 2750], 0.08)] : [vowel(AA, 0.2)];
  return spoken([...first, CONSONANTS[0], vowel(UH, 0.2, 0.7)], random, rate_hz);
}

/** A glottal pulse through a cascade of formants (Klatt 1980), in a voice of its own. */
function spoken(phones: readonly Phone[], random: Random, rate_hz: number): Float32Array {
  const youth = random.uniform();
  const pitch_hz = 105 * 2.3 ** youth;
  const size = 1 + 0.22 * youth;
  const lilt_hz = random.uniform(1.2, 3);
  const tract = [0, 1, 2, 3].map(() => new Resonator(rate_hz));
  const teeth = new Resonator(rate_hz).tune(5200, 1500);
  const script = [...phones, { ...phones.at(-1)!, length_s: 3 * GLIDE_S, voicing: 0, hiss: 0 }];
  const total = Math.ceil(rate_hz * script.reduce((sum, { length_s }) => sum + length_s, 0));
  const voiced = new Float32Array(total);
  const hissed = new Float32Array(total);
  const formants_hz = [...phones[0].formants_hz, 3500];
  const stride = Math.round(RETUNE_S * rate_hz);
  const approach = RETUNE_S / GLIDE_S;
  let i = 0;
  let phase = 0;
  let step = 0;
  let voicing = 0;
  let hiss = 0;
  for (const phone of script) {
    for (const end = Math.min(total, i + phone.length_s * rate_hz); i < end; i++) {
      if (i % stride === 0) {
        phone.formants_hz.forEach((goal_hz, n) => formants_hz[n] += approach * (goal_hz - formants_hz[n]));
        tract.forEach((formant, n) => formant.tune(size * formants_hz[n], 80 + 40 * n, "dc"));
        voicing += 2 * approach * (phone.voicing - voicing);
        hiss += 2 * approach * ((phone.hiss ?? 0) - hiss);
        const tune = 0.2 - 0.4 * i / total + 0.15 * Math.sin(2 * Math.PI * lilt_hz * i / rate_hz);
        step = pitch_hz * 2 ** (tune + random.uniform(-0.02, 0.02)) / rate_hz;
      }
      phase = (phase + step) % 1;
      const open = phase / 0.6;
      let sample = voicing * ((open < 1 ? 2 * open - 3 * open * open : 0) + 0.03 * random.uniform(-1, 1));
      for (const formant of tract) sample = formant.step(sample);
      voiced[i] = sample;
      hissed[i] = hiss * teeth.step(random.uniform(-1, 1));
    }
  }
  withPeak(hissed, 0.12);
  return withPeak(withPeak(voiced, 1).map((each, n) => each + hissed[n]), 1);
}
