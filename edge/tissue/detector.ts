import { HighPass } from "../../core/signal/high_pass.ts";
import { Noise } from "./noise.ts";

/** The settings of Reger and others (2000). They give no threshold. */
export const USUAL = { high_pass_hz: 200, blank_ms: 4, low_pass_hz: 5, deviations: 4.5 } as const;

export interface DetectorDesign {
  readonly high_pass_hz: number;
  readonly low_pass_hz: number;
  /** The threshold, in the noise's standard deviations. */
  readonly deviations: number;
}

/** Swings within this time of a peak are one spike. */
const SPIKE_S = 0.0007;
/** A spike is over when no higher phase has come for this long after its peak. */
const LATER_PHASE_S = 0.0013;
/**
 * Up to each time after a peak, a swing is one of that spike's later phases unless it passes this share of the peak.
 * The high-pass filter adds a phase of its own, so even a spike of three has four.
 */
const TAIL = [
  { until_s: SPIKE_S, same: 1, opposite: 1 },
  { until_s: 0.0017, same: 0.85, opposite: 1 },
  { until_s: 0.002, same: 0.5, opposite: 1 },
  { until_s: 0.0027, same: 0.5, opposite: 0.5 },
  { until_s: 0.004, same: 0.25, opposite: 0.25 },
];
/** After a blank, the filter starts from a line through this much of its end. */
const SETTLING_S = 0.001;
/** That leaves a transient, so the threshold starts higher: by this share, and by about what the line's slope can cause. */
const CAUTION = { share: 0.1, slope: 0.55, fades_s: 0.002 };

/** One electrode's five steps: high-pass, blank, rectify, threshold and low-pass. How it is cut into blocks changes nothing. */
export class Detector {
  /** As a share of full scale. Default: from the noise. */
  fixedThreshold: number | undefined;
  readonly noise: Noise;
  /** How many it has taken, and how many of those were not blanked. */
  samples = 0;
  unblanked = 0;
  readonly #filter: HighPass;
  readonly #decay: number;
  readonly #recent: Float32Array;
  readonly #fading: number;
  #caution = 0;
  #wasBlanked = true;
  #peak = 0;
  #peakAt = -Infinity;
  #settledAt = -Infinity;
  #isOpen = false;
  /** Whether the latest spike is in the rate. */
  #isCounted = true;
  #smoothedSpikes = 0;
  #smoothedSamples = 0;

  constructor(private readonly rate_hz: number, private readonly design: DetectorDesign = USUAL) {
    this.noise = new Noise(rate_hz);
    this.#filter = new HighPass(design.high_pass_hz, rate_hz);
    this.#decay = Math.exp(-2 * Math.PI * design.low_pass_hz / rate_hz);
    this.#fading = Math.exp(-1 / (CAUTION.fades_s * rate_hz));
    this.#recent = new Float32Array(Math.max(2, Math.round(SETTLING_S * rate_hz)));
  }

  get threshold(): number {
    return this.fixedThreshold ?? this.design.deviations * this.noise.deviation;
  }

  /** Spikes and unblanked time pass the same low-pass filter, so that a blank does not read as silence. */
  get firing_hz(): number {
    return this.#smoothedSamples > 1 ? this.rate_hz * this.#smoothedSpikes / this.#smoothedSamples : 0;
  }

  /** Calls back with the sample of each spike's peak. It writes the filtered signal over the samples. */
  push(samples: Float32Array, blanked: Uint8Array, spike: (sample: number) => void): void {
    const recent = this.#recent;
    const decay = this.#decay;
    const length = LATER_PHASE_S * this.rate_hz;
    if (this.samples === 0) recent.fill(samples[0]);
    for (let i = 0; i < samples.length; i++) {
      const at = this.samples++;
      this.#smoothedSpikes *= decay;
      this.#smoothedSamples *= decay;
      // The rate does not wait to learn which of a spike's phases is the highest.
      if (at - this.#peakAt > SPIKE_S * this.rate_hz) this.#count();
      if (at - this.#peakAt > length) this.#close(spike);
      if (blanked[i]) {
        recent[at % recent.length] = samples[i];
        samples[i] = 0;
        this.#wasBlanked = true;
        continue;
      }
      if (this.#wasBlanked) this.#settle(at);
      const y = this.#filter.step(samples[i]);
      const magnitude = Math.abs(y);
      samples[i] = y;
      this.unblanked++;
      this.#smoothedSamples++;
      this.#caution = this.#caution > 1e-9 ? this.#caution * this.#fading : 0;
      if (magnitude > this.threshold + this.#caution) this.#cross(y, at, spike);
      this.noise.add(magnitude, at - this.#peakAt, at - this.#settledAt);
    }
  }

  /** There are no more samples. */
  end(spike: (sample: number) => void): void {
    this.#close(spike);
  }

  #close(spike: (sample: number) => void): void {
    if (!this.#isOpen) return;
    this.#count();
    this.#isOpen = false;
    spike(this.#peakAt);
  }

  #count(): void {
    if (!this.#isCounted) this.#smoothedSpikes++;
    this.#isCounted = true;
  }

  #cross(y: number, at: number, spike: (sample: number) => void): void {
    const since_s = (at - this.#peakAt) / this.rate_hz;
    const side = y * this.#peak < 0 ? "opposite" : "same";
    const share = TAIL.find(({ until_s }) => since_s < until_s)?.[side] ?? 0;
    if (Math.abs(y) <= share * Math.abs(this.#peak)) return;
    if (side === "same" && since_s >= SPIKE_S) this.#close(spike);
    if (!this.#isOpen) this.#isCounted = false;
    this.#isOpen = true;
    this.#peak = y;
    this.#peakAt = at;
  }

  /** The filter never sees an artefact, or it would ring on after the blank. */
  #settle(at: number): void {
    const { length } = this.#recent;
    let sum = 0;
    let moment = 0;
    for (let k = 0; k < length; k++) {
      const x = this.#recent[(at + k) % length];
      sum += x;
      moment += (k - (length - 1) / 2) * x;
    }
    const slope = 12 * moment / (length * (length * length - 1));
    this.#filter.settle(sum / length + slope * (length - 1) / 2);
    const perRadian = this.rate_hz / (2 * Math.PI * this.design.high_pass_hz);
    this.#caution = CAUTION.slope * Math.abs(slope) * perRadian + CAUTION.share * Math.min(1, this.threshold);
    this.#wasBlanked = false;
    this.#settledAt = at > 0 ? at : -Infinity;
  }
}
