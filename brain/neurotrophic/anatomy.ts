// What can be read from a map's synapses.
import type { MapState, Wiring } from "./wiring.ts";

/** A cell is binocular while its weaker eye has this share of its synapses. */
const BINOCULAR = 0.2;

/**
 * Measures the synapses of a neurotrophic map: its receptive fields, its order and its eye dominance.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Anatomy, NeurotrophicMap } from "innervate";
 *
 * const disorderWith = async (bias: number) => {
 *   const map = await NeurotrophicMap.open({ afferents: [6, 6], targets: [6, 6], bias });
 *   return new Anatomy(map.wiring, map.save()).disorder();
 * };
 * assert.ok(await disorderWith(1) < await disorderWith(0));
 * ```
 */
export class Anatomy {
  readonly #synapses: Float32Array;

  constructor(readonly wiring: Wiring, { synapses }: Pick<MapState, "synapses">) {
    this.#synapses = synapses;
  }

  /** Each afferent's share of the synapses on a target. */
  field(target: number): number[] {
    const field = new Array<number>(this.wiring.afferents).fill(0);
    this.#shares(target, (afferent, share) => field[afferent] = share);
    return field;
  }

  /** For each target, the centre of mass of its afferents (Elliott and Shadbolt 2003, equation 4.1), and their spread. */
  centres(): { x: number; y: number; spread_x: number; spread_y: number }[] {
    return this.#each((target) => {
      let x = 0;
      let y = 0;
      let xx = 0;
      let yy = 0;
      this.#shares(target, (afferent, share) => {
        const [u, v] = this.wiring.placeOf(afferent);
        x = x + share * u;
        y = y + share * v;
        xx = xx + share * u * u;
        yy = yy + share * v * v;
      });
      return { x, y, spread_x: Math.sqrt(Math.max(0, xx - x * x)), spread_y: Math.sqrt(Math.max(0, yy - y * y)) };
    });
  }

  /** The mean distance of those centres from their places in a perfect map, in afferent spacings. */
  disorder(): number {
    return this.centres().reduce((sum, { x, y }, target) => {
      const [homeX, homeY] = this.wiring.homeOf(target);
      return sum + Math.hypot(x - homeX, y - homeY);
    }, 0) / this.wiring.targets;
  }

  /** For each target, the first sheet's share of its synapses. */
  dominance(): number[] {
    const sheet = this.wiring.afferents / this.wiring.design.sheets;
    return this.#each((target) => {
      let sum = 0;
      this.#shares(target, (afferent, share) => sum += afferent < sheet ? share : 0);
      return sum;
    });
  }

  #each<T>(of: (target: number) => T): T[] {
    return Array.from({ length: this.wiring.targets }, (_, target) => of(target));
  }

  #shares(target: number, each: (afferent: number, share: number) => void): void {
    let total = 0;
    this.wiring.visit(target, (_afferent, slot) => total += this.#synapses[slot]);
    this.wiring.visit(target, (afferent, slot) => each(afferent, this.#synapses[slot] / total));
  }
}

/** The share of the target cells that both eyes drive. */
export function binocularShare(dominance: readonly number[]): number {
  return dominance.filter((share) => Math.min(share, 1 - share) >= BINOCULAR).length / dominance.length;
}

/** From 0 when every target hears both eyes alike, to 1 when each hears only one. */
export function segregation(dominance: readonly number[]): number {
  return dominance.reduce((sum, share) => sum + Math.abs(2 * share - 1), 0) / dominance.length;
}
