import { MAX_FLASHES_HZ } from "../../mqtt/topics/lights.ts";

/** A flash is a rise and a fall, and the ring takes a new goal no sooner than this. */
const MIN_FADE_S = 1 / (2 * MAX_FLASHES_HZ);

/** Red, green and blue, to 255. */
type Bytes = readonly number[];
type Pinned = (lamp: number) => Bytes | undefined;

/** The colours of a ring of lamps. However it is driven, it flashes at most three times a second. */
export class AmbientRing {
  /** Red, green and blue for each lamp, from 0 to 1. */
  readonly colours: Float32Array;
  readonly #from: Float32Array;
  readonly #to: Float32Array;
  #fade_s = 0;
  #left_s = 0;
  #elapsed_s = Infinity;

  constructor(readonly count: number) {
    [this.colours, this.#from, this.#to] = [0, 1, 2].map(() => new Float32Array(3 * count));
  }

  /**
   * Moves toward `wanted`, which is spread evenly round the ring, in `fade_s`. The first step goes all the way, so that
   * no frame is blank. A lamp that is `pinned` takes that colour instead. Returns whether any colour has changed.
   */
  step(dt_s: number, wanted: readonly Bytes[], fade_s: number, pinned: Pinned = () => undefined): boolean {
    const isFirst = this.#elapsed_s === Infinity;
    if (this.#elapsed_s >= MIN_FADE_S) {
      this.#elapsed_s = 0;
      if (this.#aim(wanted, pinned) || isFirst) {
        this.#from.set(isFirst ? this.#to : this.colours);
        this.#fade_s = Math.max(fade_s, MIN_FADE_S);
        this.#left_s = this.#fade_s;
      }
    }
    this.#elapsed_s += dt_s;
    if (this.#left_s <= 0) return false;
    this.#left_s -= dt_s;
    const back = Math.max(0, this.#left_s / this.#fade_s);
    for (let i = 0; i < this.colours.length; i++) this.colours[i] = this.#to[i] + back * (this.#from[i] - this.#to[i]);
    return true;
  }

  #aim(wanted: readonly Bytes[], pinned: Pinned): boolean {
    let changed = false;
    for (let lamp = 0; lamp < this.count; lamp++) {
      const place = lamp * wanted.length / this.count;
      const own = pinned(lamp);
      const before = own ?? wanted[Math.floor(place)];
      const after = own ?? wanted[Math.ceil(place) % wanted.length];
      for (let i = 0; i < 3; i++) {
        const value = Math.fround((before[i] + place % 1 * (after[i] - before[i])) / 255);
        changed ||= value !== this.#to[3 * lamp + i];
        this.#to[3 * lamp + i] = value;
      }
    }
    return changed;
  }
}
