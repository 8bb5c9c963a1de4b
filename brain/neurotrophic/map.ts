import { Random } from "../../core/random.ts";
import { completed, diffusionAlong, EPSILON, type MapDesign } from "./design.ts";
import { type Kernel, openKernel } from "./kernel.ts";
import { type MapState, Wiring } from "./wiring.ts";

/**
 * Afferents that compete for the neurotrophic factor of their targets (Elliott and Shadbolt 2003), on the CPU.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { NeurotrophicMap } from "innervate";
 *
 * const map = await NeurotrophicMap.open({ afferents: [4, 1], targets: [4, 1], bias: 1 });
 * const response = map.step([1, 0, 0, 0]);
 * // The map starts in order, so the first afferent drives the first target more than the last.
 * assert.ok(response[0] > response[3]);
 * assert.equal(map.iterations, 1);
 * ```
 */
export class NeurotrophicMap {
  iterations = 0;
  readonly #kernel: Kernel;
  readonly #means: Float32Array;
  readonly #responses: Float32Array;
  readonly #released: Float32Array;
  readonly #halfDiffused: Float32Array;
  readonly #spread: ReturnType<typeof diffusionAlong>[];

  private constructor(readonly wiring: Wiring, kernel: Kernel) {
    const { targets, diffusion } = wiring.design;
    this.#kernel = kernel;
    this.#means = new Float32Array(wiring.afferents);
    [this.#responses, this.#released, this.#halfDiffused] = [0, 1, 2].map(() => new Float32Array(wiring.targets));
    this.#spread = targets.map((length) => diffusionAlong(length, diffusion));
  }

  /** The seed chooses the first synapses. */
  static async open(design: MapDesign, seed: number | string = 1): Promise<NeurotrophicMap> {
    const wiring = new Wiring(completed(design));
    const map = new NeurotrophicMap(wiring, await openKernel(wiring));
    map.restore(wiring.biased(new Random(seed)));
    return map;
  }

  /**
   * The targets' activities, Σ s·a / Σ s, for those of the afferents: from 0 to 1, by sheet, row and column. Nothing
   * is learnt. The next call writes over the result.
   */
  respond(activity: ArrayLike<number>): Float32Array {
    this.wiring.checkActivity(activity, 1);
    const { cellOf } = this.wiring;
    for (let i = 0; i < cellOf.length; i++) this.#kernel.activity[cellOf[i]] = activity[i];
    return this.#gather();
  }

  /** Responds, and then takes one step of equation 2.8. */
  step(activity: ArrayLike<number>): Float32Array {
    this.wiring.checkActivity(activity, 1);
    const { cellOf, design } = this.wiring;
    const { resting_release, active_release, resting_uptake, rate, active_rate } = design;
    const { activity: active, uptake, kept, gained, outgoing, demand, supply } = this.#kernel;
    const means = this.#means;
    const released = this.#released;
    // Until there are enough iterations for a running mean, it is the plain one.
    const averaging = 1 / Math.min(design.averaging, ++this.iterations);
    for (let i = 0; i < cellOf.length; i++) {
      const cell = cellOf[i];
      const a = activity[i];
      const mean = means[i] + averaging * (a - means[i]);
      means[i] = mean > EPSILON ? mean : EPSILON;
      const epsilon = rate + active_rate * a; // 2.4
      const taken = (resting_uptake + a) * means[i] / (outgoing[cell] + EPSILON); // g(a)·ρ, of 2.7
      active[cell] = a;
      uptake[cell] = taken;
      kept[cell] = 1 - epsilon;
      gained[cell] = epsilon * taken;
    }
    const responses = this.#gather();
    for (let x = 0; x < released.length; x++) released[x] = resting_release + active_release * responses[x]; // 2.5
    this.#diffuse(released, this.#halfDiffused, 0); // 2.6
    this.#diffuse(this.#halfDiffused, supply, 1);
    for (let x = 0; x < supply.length; x++) supply[x] /= demand[x];
    outgoing.fill(0);
    this.#kernel.grow();
    return responses;
  }

  save(): MapState {
    return { iterations: this.iterations, means: this.#means.slice(), synapses: this.#kernel.synapses.slice() };
  }

  restore(state: MapState): void {
    this.wiring.check(state);
    const { synapses, kept, gained, supply, outgoing } = this.#kernel;
    this.iterations = state.iterations;
    this.#means.set(state.means);
    synapses.set(state.synapses);
    // Growth by a factor of 1 adds up the outgoing synapses exactly as the last step did.
    kept.fill(1);
    for (const array of [gained, supply, outgoing]) array.fill(0);
    this.#kernel.grow();
  }

  #gather(): Float32Array {
    const { drive, total, gather } = this.#kernel;
    gather();
    for (let x = 0; x < drive.length; x++) this.#responses[x] = Math.min(1, drive[x] / total[x]);
    return this.#responses;
  }

  #diffuse(from: Float32Array, to: Float32Array, axis: 0 | 1): void {
    const { reach, taps, weights } = this.#spread[axis];
    const { targets } = this.wiring.design;
    const length = targets[axis];
    const stride = axis === 0 ? 1 : targets[0];
    const across = axis === 0 ? targets[0] : 1;
    for (let place = 0; place < length; place++) {
      const first = Math.max(0, place - reach);
      const last = Math.min(length - 1, place + reach);
      const row = place * taps + reach - place;
      for (let line = 0, start = 0; line < targets[1 - axis]; line++, start += across) {
        let sum = 0;
        for (let other = first; other <= last; other++) sum += weights[row + other] * from[start + other * stride];
        to[start + place * stride] = sum;
      }
    }
  }
}
