import { addLoad, type Body, LIGHTEST_KG, rolls } from "./body.ts";
import { TUNING } from "./tuning.ts";

/** A wheelchair's two sides are no further apart than this, and with its user it weighs no more than this. */
export const CHAIR = { width_m: 0.75, most_kg: 135 };
/** Older bodies are no harder to join than ones of this age. */
const MATURE_S = 10;
/** A weight with a smaller variance than this has settled. */
const SETTLED_KG2 = 50;

/** Finds pairs of bodies that keep treading on the same tiles, and so are one person. */
export class Joining {
  /** Per tile: the index of the body with the largest share of it, and that share. */
  readonly #owner: Int32Array;
  readonly #owned_kg: Float64Array;

  constructor(tiles: number) {
    this.#owner = new Int32Array(tiles);
    this.#owned_kg = new Float64Array(tiles);
  }

  join(bodies: readonly Body[], t_s: number, dt_s: number): void {
    this.#findOwners(bodies);
    const part = dt_s / (dt_s + TUNING.overlap_s);
    for (const body of bodies) {
      body.overlap *= 1 - part;
      const host = this.#hostOf(body, bodies);
      if (host === undefined || host.lost) continue;
      let overlap = 0;
      for (let i = 0; i < body.size; i++) {
        if (bodies[this.#owner[body.tiles[i]]] === host) overlap += body.loads_kg[i] / body.load_kg;
      }
      if (host.key !== body.partner) {
        if (overlap < body.overlap) continue;
        body.partner = host.key;
        body.overlap = 0;
      }
      body.overlap += part * overlap;
      const age_s = Math.min(MATURE_S, t_s - Math.max(body.born_s, host.born_s));
      const needed = TUNING.overlap_per_kg * (body.recent_kg + host.recent_kg) * (1 + age_s / TUNING.overlap_age_s) *
        Math.min(1, (body.recent_kg / TUNING.overlap_light_kg) ** 2);
      if (body.overlap > needed) merge(host, body);
    }
  }

  #findOwners(bodies: readonly Body[]): void {
    for (const { size, tiles } of bodies) for (let i = 0; i < size; i++) this.#owned_kg[tiles[i]] = 0;
    for (let index = 0; index < bodies.length; index++) {
      const { size, tiles, loads_kg } = bodies[index];
      for (let i = 0; i < size; i++) {
        if (loads_kg[i] <= this.#owned_kg[tiles[i]]) continue;
        this.#owned_kg[tiles[i]] = loads_kg[i];
        this.#owner[tiles[i]] = index;
      }
    }
  }

  /** Of the tiles that are mostly another's, the owner of the one that this body leans on most. */
  #hostOf(body: Body, bodies: readonly Body[]): Body | undefined {
    let host: Body | undefined;
    let most_kg = 0;
    for (let i = 0; i < body.size; i++) {
      const owner = bodies[this.#owner[body.tiles[i]]];
      if (owner === body || body.loads_kg[i] <= most_kg) continue;
      host = owner;
      most_kg = body.loads_kg[i];
    }
    return host;
  }
}

/** Joins parts of one person that need never share a tile: a foot that stands apart, or a wheelchair's two sides. */
export function joinParts(a: Body, b: Body, apart_m: number): void {
  if (a.size === 0 || b.size === 0) return;
  const scrap = apart_m < TUNING.scrap_m && Math.min(a.weight_kg, b.weight_kg) < LIGHTEST_KG &&
    Math.max(a.doubt_kg2, b.doubt_kg2) < SETTLED_KG2;
  const chair = apart_m < CHAIR.width_m && a.recent_kg + b.recent_kg < CHAIR.most_kg &&
    (rolls(a) && rolls(b, 0) || rolls(b) && rolls(a, 0));
  if (scrap || chair) merge(a, b);
}

/** The better known of the two takes over the other's load, and the other is lost. */
function merge(a: Body, b: Body): void {
  const standing = (body: Body): number => body.weight_kg * (1 + (body.identity?.weighed_s ?? 0));
  const [keeper, other] = standing(a) >= standing(b) ? [a, b] : [b, a];
  const share = other.weight_kg / (keeper.weight_kg + other.weight_kg);
  keeper.motion.x_m += share * (other.motion.x_m - keeper.motion.x_m);
  keeper.motion.y_m += share * (other.motion.y_m - keeper.motion.y_m);
  for (let i = 0; i < other.size; i++) addLoad(keeper, other.tiles[i], other.loads_kg[i]);
  keeper.weight_kg = keeper.recent_kg += other.recent_kg;
  keeper.doubt_kg2 += other.doubt_kg2;
  keeper.overlap = 0;
  other.load_kg = other.size = 0;
  other.lost = true;
}
