const MINUTE_S = 60;
/** Sums of short steps fall a little short of a whole minute. */
const SLACK_S = 1e-6;

/**
 * The exploration factor (Fountas 2011, equation 5.1). A point's set is all that is nearer to it than to any other.
 * Being born in a set counts as a change, so that visiting each once gives 1. A minute without a change scores 0, and an
 * unfinished one is weighted by its length.
 */
export class Exploration {
  readonly visited = new Set<string>();
  readonly #entered = new Set<string>();
  #current: string | undefined;
  #changes = 0;
  #minute_s = 0;
  #minutes = 0;
  #sum = 0;

  /** The player has been in this set for a while, or has been dead. */
  step(dt_s: number, set: string | undefined): void {
    if (set !== undefined && set !== this.#current) {
      this.#changes++;
      this.#entered.add(set);
      this.visited.add(set);
    }
    this.#current = set;
    for (this.#minute_s += dt_s; this.#minute_s >= MINUTE_S - SLACK_S; this.#minute_s -= MINUTE_S) {
      this.#sum += this.#novelty;
      this.#minutes++;
      this.#changes = 0;
      this.#entered.clear();
    }
  }

  factor(sets: number): number {
    const part = Math.max(0, this.#minute_s) / MINUTE_S;
    if (sets === 0 || this.#minutes + part === 0) return 0;
    return (this.#sum + part * this.#novelty) / (this.#minutes + part) * this.visited.size / sets;
  }

  get #novelty(): number {
    return this.#changes === 0 ? 0 : this.#entered.size / this.#changes;
  }
}
