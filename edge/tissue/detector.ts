import { HighPass } from "../../core/signal/high_pass.ts";
import { Noise } from "./noise.ts";

/** Those of Reger and others (2000). They give no threshold. */
export const USUAL = { high_pass_hz: 200, blank_ms: 4, low_pass_hz: 5, deviations: 4.5 } as const;

export interface DetectorDesign {
  readonly high_pass_hz: number;
  readonly low_pass_hz: number;
  /** The threshold, in the noise's standard deviations. */
  readonly deviations: number;
}

/** A spike is over when nothing higher has come for this long after its peak. */
const SPIKE_S = 0.0007;
/** For this long, a smaller swing the other way is its second phase. */
const REBOUND_S = 0.002;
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
    const [recent, decay, length] = [this.#recent, this.#decay, SPIKE_S * this.rate_hz];
    if (this.samples === 0) recent.fill(samples[0]);
    for (let i = 0; i < samples.length; i++) {
      const at = this.samples++;
      this.#smoothedSpikes *= decay;
      this.#smoothedSamples *= decay;
      if (this.#isOpen && at - this.#peakAt > length) {
        this.#isOpen = false;
        this.#smoothedSpikes++;
        spike(this.#peakAt);
      }
      if (blanked[i]) {
        recent[at % recent.length] = samples[i];
        samples[i] = 0;
        this.#wasBlanked = true;
        continue;
      }
      if (this.#wasBlanked) this.#settle(at);
      const y = this.#filter.step(samples[i]), magnitude = Math.abs(y);
      samples[i] = y;
      this.unblanked++;
      this.#smoothedSamples++;
      this.#caution = this.#caution > 1e-9 ? this.#caution * this.#fading : 0;
      if (magnitude > this.threshold + this.#caution) this.#cross(y, at);
      this.noise.add(magnitude, at - this.#peakAt, at - this.#settledAt);
    }
  }

  /** There are no more samples. */
  end(spike: (sample: number) => void): void {
    if (this.#isOpen) spike(this.#peakAt);
    this.#isOpen = false;
  }

  #cross(y: number, at: number): void {
    const isRebound = y * this.#peak < 0 && at - this.#peakAt < REBOUND_S * this.rate_hz;
    if (Math.abs(y) <= Math.abs(this.#peak) && (this.#isOpen || isRebound)) return;
    this.#isOpen = true;
    this.#peak = y;
    this.#peakAt = at;
  }

  /** The filter never sees an artefact, or it would ring on after the blank. */
  #settle(at: number): void {
    const { length } = this.#recent;
    let [sum, moment] = [0, 0];
    for (let k = 0; k < length; k++) {
      const x = this.#recent[(at + k) % length];
      sum += x;
      moment += (k - (length - 1) / 2) * x;
    }
    const slope = 12 * moment / (length * (length * length - 1));
    this.#filter.settle(sum / length + slope * (length - 1) / 2);
    const perRadian = this.rate_hz / (2 * Math.PI * this.design.high_pass_hz);
    this.#caution = CAUTION.slope * Math.abs(slope) * perRadian + CAUTION.share * Math.min(1, this.threshold);
    [this.#wasBlanked, this.#settledAt] = [false, at > 0 ? at : -Infinity];
  }
}
