import { Fourier, hann } from "../../../core/signal/fourier.ts";
import { RATE_HZ, Tape } from "../tape.ts";

export const BANDS = 32;
/** 4 ms. */
export const HOP = 64;
/** A band's power when nothing can be heard: about that of the last bit of 16. */
export const SILENCE = 1e-11;

const WINDOW = hann(256);
const KEPT_FRAMES = 128;
const FADE = 0.5 ** (HOP / RATE_HZ);
/** The axis is logarithmic above the knee, as the cochlea's is. */
const AXIS_HZ = { low: 100, high: 7600, knee: 500 };
const STEP = Math.log((AXIS_HZ.high + AXIS_HZ.knee) / (AXIS_HZ.low + AXIS_HZ.knee)) / (BANDS + 1);

/** A frequency's place on the axis, where whole numbers are the middles of bands. */
export function bandAt(frequency_hz: number): number {
  return Math.log((frequency_hz + AXIS_HZ.knee) / (AXIS_HZ.low + AXIS_HZ.knee)) / STEP - 1;
}

export function middle_hz(band: number): number {
  return (AXIS_HZ.low + AXIS_HZ.knee) * Math.exp((band + 1) * STEP) - AXIS_HZ.knee;
}

const PLACES = Float32Array.from({ length: WINDOW.length / 2 }, (_, bin) => bandAt(bin * RATE_HZ / WINDOW.length));
const BAND_BELOW = Int8Array.from(PLACES, Math.floor);

/** The power in each band of a logarithmic frequency axis, frame by frame (Eng and others 2003, section 4.2.2). */
export class Cochlea {
  readonly tape = new Tape();
  /** The number of the newest frame. */
  now = -1;
  /** The most that a band has had, which fades by 3 dB a second. */
  loudest = 0;
  readonly #frames = Array.from({ length: KEPT_FRAMES }, () => new Float32Array(BANDS));
  readonly #samples = new Float32Array(WINDOW.length);
  readonly #power = new Float32Array(PLACES.length);

  /** The sample in the middle of a frame. */
  static middleOf(frame: number): number {
    return (frame + 1) * HOP - WINDOW.length / 2;
  }

  /** Calls back after each frame that the samples complete. */
  hear(samples: Float32Array, onFrame: () => void): void {
    for (let at = 0; at < samples.length;) {
      const wanted = HOP - this.tape.length % HOP;
      this.tape.append(samples.subarray(at, at + wanted));
      at += wanted;
      if (at > samples.length) return;
      this.#analyse();
      onFrame();
    }
  }

  /** One of the last half second. Those before the start are silent. */
  frame(number: number): Float32Array {
    return this.#frames[(number + KEPT_FRAMES) % KEPT_FRAMES];
  }

  /** Fills `out` with the mean of some frames, both ends included. */
  mean(first: number, last: number, out: Float32Array): Float32Array {
    out.fill(0);
    for (let number = first; number <= last; number++) {
      const frame = this.frame(number);
      for (let band = 0, share = 1 / (last - first + 1); band < BANDS; band++) out[band] += share * frame[band];
    }
    return out;
  }

  #analyse(): void {
    this.tape.read(this.tape.length - WINDOW.length, this.#samples);
    const power = Fourier.of(WINDOW.length).power(this.#samples, WINDOW, this.#power);
    this.now++;
    const frame = this.frame(this.now).fill(0);
    for (let bin = 0; bin < power.length; bin++) {
      const band = BAND_BELOW[bin];
      const upper = PLACES[bin] - band;
      if (band >= 0 && band < BANDS) frame[band] += (1 - upper) * power[bin];
      if (band >= -1 && band < BANDS - 1) frame[band + 1] += upper * power[bin];
    }
    this.loudest *= FADE;
    for (let band = 2; band < BANDS; band++) this.loudest = Math.max(this.loudest, frame[band]);
  }
}
