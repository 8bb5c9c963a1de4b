import type { Body, Identity } from "./body.ts";
import { speedOf } from "./motion.ts";
import { forEachPair } from "./nearness.ts";
import { TUNING } from "./tuning.ts";

/** A weight is the mean of about this much weighing, which spans several tiles and so evens out their gains. */
const MEMORY_S = 10;
/** Nobody is sought further away than this. */
const FURTHEST_M = 3;
/** A new body is named this long after it appears, so a name that is this much older than a loss may be its heir. */
const HEIR_S = 0.5;

export function newIdentity(id: number, body: Body): Identity {
  const { born_s, weight_kg } = body;
  return { id, since_s: born_s, weight_kg, weighed_s: 0, walked_m: 0, matched_s: born_s, astray_s: 0, fellows: [] };
}

/** Checks a body's weight against its person's, and refines the person's while they agree. */
export function recognise(body: Body, t_s: number, dt_s: number): void {
  const clear_s = dt_s * body.alone ** TUNING.clarity_power;
  body.clear_s = body.clear_s * Math.exp(-dt_s / TUNING.weighing_s) + clear_s;
  body.clear_kg += (body.recent_kg - body.clear_kg) * clear_s / body.clear_s;
  const { identity } = body;
  body.proof = 0;
  if (identity === null) return;
  const likeness = Math.exp(-((Math.log(body.recent_kg / identity.weight_kg) / TUNING.proof_misfit) ** 2));
  body.proof = likeness * identity.walked_m / (identity.walked_m + TUNING.proof_m);
  if (identity.weighed_s < TUNING.known_s) {
    identity.weight_kg = body.weight_kg;
  } else if (misfit(identity, body) < TUNING.mismatch) {
    identity.weight_kg += (body.recent_kg - identity.weight_kg) * clear_s / identity.weighed_s;
    identity.walked_m += clear_s * speedOf(body.motion);
  } else {
    identity.astray_s += clear_s;
    if (identity.astray_s > Math.min(TUNING.relearn_s, identity.weighed_s)) {
      identity.weighed_s = identity.astray_s = identity.walked_m = 0;
    }
    return;
  }
  identity.weighed_s = Math.min(MEMORY_S, identity.weighed_s + clear_s);
  identity.matched_s += (t_s - identity.matched_s) * clear_s / dt_s;
  identity.astray_s = 0;
}

/**
 * Bodies get exchanged or lost when people brush past each other. Once they have parted their weights show it, and
 * each person who is in the wrong body, or in none, moves to a nearby one that has their weight and no better claimant.
 */
export function reassign(bodies: readonly Body[], t_s: number): void {
  if (!bodies.some(isSought)) return;
  const moves: { from: Body; to: Body; cost: number }[] = [];
  const consider = (from: Body, to: Body, apart_m: number): void => {
    if (!isSought(from) || to.lost || to.clear_s < TUNING.judged_s) return;
    const [seeker, holder] = [from.identity!, to.identity];
    const exchange = !from.lost && isSought(to) && misfit(holder!, from) < TUNING.match;
    const vacant = holder === null || holder.since_s > seeker.matched_s - HEIR_S;
    if (!exchange && !(vacant && apart_m < TUNING.heir_m && seeker.walked_m > TUNING.proof_m)) return;
    const range_m = TUNING.seek_m + TUNING.seek_m_s * (t_s - seeker.matched_s);
    const cost = (misfit(seeker, to) / TUNING.match) ** 2 + (apart_m / range_m) ** 2;
    if (cost < 1) moves.push({ from, to, cost });
  };
  forEachPair(bodies, FURTHEST_M, (a, b, apart_m) => {
    consider(a, b, apart_m);
    consider(b, a, apart_m);
  });
  const moved = new Set<Body>();
  for (const { from, to } of moves.sort((a, b) => a.cost - b.cost)) {
    if (moved.has(from) || moved.has(to)) continue;
    moved.add(from).add(to);
    [from.identity, to.identity] = [to.identity, from.identity];
  }
}

function isSought({ identity, lost }: Body): boolean {
  return identity !== null && identity.weighed_s >= TUNING.known_s && (lost || identity.astray_s >= TUNING.astray_s);
}

function misfit(identity: Identity, body: Body): number {
  return Math.abs(Math.log(body.clear_kg / identity.weight_kg));
}
