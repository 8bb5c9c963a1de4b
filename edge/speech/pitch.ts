import { Fourier, hann, vertex } from "../../core/signal/fourier.ts";

export const RATE_HZ = 16_000;
/** 10 ms. */
export const HOP = 160;
/** 40 ms: two periods of the lowest pitch. The thesis's 20 ms holds only one. */
export const SPAN = 640;
const PITCH_HZ = { least: 50, most: 500 } as const;

/** The costs of Boersma (1993), whose method this is. The last two are for a step of 10 ms. */
const COSTS = { silence: 0.03, voicing: 0.45, octave: 0.01, octave_jump: 0.35, switching: 0.14 };
const MAX_CANDIDATES = 6;
const SIZE = 1024;
const LAGS = { least: Math.floor(RATE_HZ / PITCH_HZ.most), most: Math.ceil(RATE_HZ / PITCH_HZ.least) };

export interface Candidate {
  /** 0 for unvoiced. */
  readonly pitch_hz: number;
  /** The autocorrelation at that lag. */
  readonly periodicity: number;
}

export interface PitchFrame {
  readonly candidates: readonly Candidate[];
  /** The largest magnitude. */
  readonly peak: number;
}

const WINDOW = hann(SPAN);
const centred = new Float32Array(SPAN);
const power = new Float64Array(SIZE);

/** Thibeault (2012), equation 4.5. Lag `m` is at index `2m`. A power spectrum is even, so its forward transform is its inverse. */
function autocorrelation(signal: ArrayLike<number>, window?: ArrayLike<number>): Float64Array {
  const spectrum = Fourier.of(SIZE).forward(signal, window);
  for (let k = 0; k <= SIZE / 2; k++) {
    power[k] = spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2;
    power[(SIZE - k) % SIZE] = power[k];
  }
  return Fourier.of(SIZE).forward(power);
}

const OF_WINDOW = autocorrelation(WINDOW).slice();

/** Takes `SPAN` samples. */
export function pitchFrame(samples: Float32Array): PitchFrame {
  let mean = 0;
  let peak = 0;
  for (let i = 0; i < SPAN; i++) mean += samples[i] / SPAN;
  for (let i = 0; i < SPAN; i++) centred[i] = samples[i] - mean;
  for (let i = SPAN / 4; i < 3 * SPAN / 4; i++) peak = Math.max(peak, Math.abs(centred[i]));
  const raw = autocorrelation(centred, WINDOW);
  const at = (lag: number): number => raw[2 * lag] / raw[0] * OF_WINDOW[0] / OF_WINDOW[2 * lag];
  const candidates: Candidate[] = [];
  for (let lag = LAGS.least, before = at(lag - 1), here = at(lag); lag <= LAGS.most; lag++) {
    const after = at(lag + 1);
    if (here > COSTS.voicing / 2 && here > before && here >= after) {
      const shift = vertex(before, here, after);
      const top = here + shift * (after - before) / 4;
      // At long lags a short window can give more than 1, which is no better a fit.
      candidates.push({ pitch_hz: RATE_HZ / (lag + shift), periodicity: Math.min(top, 1 / top) });
    }
    before = here;
    here = after;
  }
  return { peak, candidates: candidates.sort((a, b) => strength(b) - strength(a)).slice(0, MAX_CANDIDATES) };
}

function strength({ pitch_hz, periodicity }: Candidate): number {
  return periodicity - COSTS.octave * Math.log2(PITCH_HZ.most / pitch_hz);
}

/** The best path through the frames' candidates. */
export function pitchTrack(frames: readonly PitchFrame[]): Candidate[] {
  interface Step extends Candidate {
    readonly score: number;
    readonly from?: Step;
  }
  const loudest = frames.reduce((most, { peak }) => Math.max(most, peak), Number.MIN_VALUE);
  const jump = (a: number, b: number): number =>
    a > 0 && b > 0 ? COSTS.octave_jump * Math.abs(Math.log2(a / b)) : a === b ? 0 : COSTS.switching;
  let ends: Step[] = [{ pitch_hz: 0, periodicity: 0, score: 0 }];
  for (const { candidates, peak } of frames) {
    const quietness = COSTS.voicing + Math.max(0, 2 - peak / loudest * (1 + COSTS.voicing) / COSTS.silence);
    ends = [{ pitch_hz: 0, periodicity: candidates[0]?.periodicity ?? 0 }, ...candidates].map((own) => {
      const via = (step: Step): number => step.score - jump(step.pitch_hz, own.pitch_hz);
      const from = ends.reduce((a, b) => via(b) > via(a) ? b : a);
      return {
        pitch_hz: own.pitch_hz,
        periodicity: own.periodicity,
        from,
        score: via(from) + (own.pitch_hz > 0 ? strength(own) : quietness),
      };
    });
  }
  const track: Candidate[] = [];
  for (let step = ends.reduce((a, b) => b.score > a.score ? b : a); step.from; step = step.from) track.push(step);
  return track.reverse();
}
