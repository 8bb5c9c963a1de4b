import type { Random } from "../../../core/random.ts";
import type { Vector } from "../../../core/vector.ts";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { Reverberation } from "./reverberation.ts";

/** A room that is a box. */
export interface HallShape {
  readonly least: Vector;
  readonly most: Vector;
  /** For sound to fall by 60 dB. */
  readonly decay_s: number;
  readonly sound_m_s: number;
}

export interface Listener {
  readonly place: Vector;
  readonly delay_s: number;
}

/** A copy of a sound that reaches an output so many samples after it was made. */
interface Path {
  readonly output: number;
  readonly delay: number;
  readonly gain: number;
}

const REFLECTIONS = 2;
/** The direct sound falls between samples, and is drawn with this many on each side. */
const SINC_REACH = 4;
const MAX_SOUNDS = 64;

/** Carries sounds to microphones: directly, by mirror images (Allen and Berkley 1979), and then as a diffuse tail. */
export class Hall {
  readonly #reverberation: Reverberation;
  readonly #reflectance: number;
  #sounds: { samples: Float32Array; paths: Path[]; age: number; life: number }[] = [];

  constructor(private readonly shape: HallShape, private readonly listeners: readonly Listener[], random: Random) {
    const [x, y, z] = shape.most.map((end, axis) => end - shape.least[axis]);
    const volume_m3 = x * y * z;
    const surface_m2 = 2 * (x * y + y * z + z * x);
    // Eyring's formula, and the reverberant energy beside that of the direct sound at 1 m.
    const kept = Math.exp(-0.161 * volume_m3 / surface_m2 / shape.decay_s);
    const energy = 16 * Math.PI * kept / (surface_m2 * (1 - kept));
    this.#reflectance = Math.sqrt(kept);
    this.#reverberation = new Reverberation(shape.decay_s, energy * kept ** REFLECTIONS, listeners.length, random);
  }

  /** The samples are the sound as it is 1 m away. */
  make(samples: Float32Array, place: Vector): void {
    if (this.#sounds.length >= MAX_SOUNDS) return;
    const paths: Path[] = [];
    let furthest = 0;
    for (const { image, order } of this.#images(place)) {
      this.listeners.forEach((listener, output) => {
        const distance_m = Math.max(0.1, Math.hypot(...image.map((part, axis) => part - listener.place[axis])));
        const delay = RATE_HZ * (distance_m / this.shape.sound_m_s + listener.delay_s);
        const gain = this.#reflectance ** order / distance_m;
        if (order > 0) return paths.push({ output, delay: Math.round(delay), gain });
        furthest = Math.max(furthest, Math.ceil(delay));
        for (let whole = Math.floor(delay) - SINC_REACH + 1; whole < delay + SINC_REACH; whole++) {
          const x = Math.PI * (whole - delay) || 1e-9;
          paths.push({ output, delay: whole, gain: gain * Math.sin(x) / x * Math.cos(x / SINC_REACH / 2) ** 2 });
        }
      });
    }
    paths.push({ output: this.listeners.length, delay: furthest, gain: 1 });
    this.#sounds.push({ samples, paths, age: 0, life: samples.length + Math.max(...paths.map(({ delay }) => delay)) });
  }

  /** The next samples at each microphone. `diffuse` is sound from all over the room, and sets their number. */
  render(diffuse: Float32Array): Float32Array[] {
    const outputs = [...this.listeners.map(() => new Float32Array(diffuse.length)), diffuse.slice()];
    for (const sound of this.#sounds) {
      const { samples, paths, age } = sound;
      for (const { output, delay, gain } of paths) {
        const into = outputs[output];
        const end = Math.min(diffuse.length, samples.length + delay - age);
        for (let i = Math.max(0, delay - age); i < end; i++) into[i] += gain * samples[age + i - delay];
      }
      sound.age += diffuse.length;
    }
    this.#sounds = this.#sounds.filter(({ age, life }) => age < life);
    this.#reverberation.add(outputs.pop()!, outputs);
    return outputs;
  }

  *#images(place: Vector): Generator<{ image: number[]; order: number }> {
    const { least, most } = this.shape;
    const mirrored = (axis: number, times: number): number =>
      times % 2 === 0
        ? place[axis] + times * (most[axis] - least[axis])
        : 2 * most[axis] - place[axis] + (times - 1) * (most[axis] - least[axis]);
    const counts = Array.from({ length: 2 * REFLECTIONS + 1 }, (_, i) => i - REFLECTIONS);
    for (const times of counts.flatMap((x) => counts.flatMap((y) => counts.map((z) => [x, y, z])))) {
      const order = times.reduce((sum, each) => sum + Math.abs(each), 0);
      if (order <= REFLECTIONS) yield { image: times.map((each, axis) => mirrored(axis, each)), order };
    }
  }
}
