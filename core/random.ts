/** The four words of a generator's state. */
export type RandomState = readonly [number, number, number, number];

/** A seeded source of chance: xoshiro128** (Blackman and Vigna 2021). Not for secrets. */
export class Random {
  readonly #seed: string;
  readonly #state = new Int32Array(4);

  constructor(seed: number | string) {
    this.#seed = String(seed);
    for (let word = 0; word < 4; word++) this.#state[word] = hash(this.#seed, word);
  }

  /** An independent source, which depends on the seed and the name but not on what has been drawn so far. */
  fork(name: string): Random {
    return new Random(`${this.#seed}/${name}`);
  }

  /** Uniform over the unsigned 32-bit integers. */
  word(): number {
    const s = this.#state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result >>> 0;
  }

  /** Uniform in [low, high). */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * this.word() / 2 ** 32;
  }

  /** A whole number from 0 to `count - 1`. */
  index(count: number): number {
    return Math.floor(this.uniform(0, count));
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** Gaussian, by the Box-Muller transform. */
  normal(mean = 0, deviation = 1): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    return mean + deviation * radius * Math.cos(2 * Math.PI * this.uniform());
  }

  save(): RandomState {
    const [a, b, c, d] = this.#state;
    return [a, b, c, d];
  }

  restore(state: RandomState): void {
    this.#state.set(state);
  }
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Mixes after every character, so that seeds 1 and 2 share nothing. */
function hash(text: string, salt: number): number {
  let mixed = Math.imul(salt + 1, 0x9e3779b9);
  for (let i = 0; i < text.length; i++) {
    mixed ^= text.charCodeAt(i);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    mixed ^= mixed >>> 16;
  }
  return mixed;
}
