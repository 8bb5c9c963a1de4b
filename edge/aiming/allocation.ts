import type { AimRequest } from "../../mqtt/topics/aiming.ts";
import type { Claim } from "./requests.ts";

/**
 * Gives each claim a head, highest priority first. A claim keeps the head that it has while that can serve it. Otherwise
 * it gets the cheapest free one or, with none free, one from the lowest priority beneath its own. A `cost` of infinity
 * says that the head cannot serve the claim.
 */
export function allocate<H extends { readonly name: string }, W extends AimRequest>(
  heads: readonly H[],
  claims: readonly Claim<W>[],
  before: ReadonlyMap<H, Claim<W>>,
  cost: (head: H, claim: Claim<W>) => number,
): Map<H, Claim<W>> {
  const rank = (claim: Claim<W>): number => claim.request.priority ?? 0;
  const suits = (head: H, { request }: Claim<W>): boolean => (request.head ?? head.name) === head.name;
  const byKey = new Map(claims.map((claim) => [claim.key, claim]));
  const holders = new Map<H, Claim<W>>();
  const headOf = new Map<Claim<W>, H>();
  for (const head of heads) {
    const claim = byKey.get(before.get(head)?.key ?? "");
    if (claim === undefined || !suits(head, claim)) continue;
    holders.set(head, claim);
    headOf.set(claim, head);
  }

  for (const claim of claims.toSorted((a, b) => rank(b) - rank(a))) {
    const own = headOf.get(claim);
    if (own && cost(own, claim) < Infinity) continue;
    let best: { head: H; rank: number; cost: number } | undefined;
    for (const head of heads) {
      const holder = holders.get(head);
      const held = holder ? rank(holder) : -Infinity;
      if (held >= rank(claim) || held > (best?.rank ?? Infinity) || !suits(head, claim)) continue;
      const price = cost(head, claim);
      if (price < (best && held === best.rank ? best.cost : Infinity)) best = { head, rank: held, cost: price };
    }
    // With nothing better to be had, a head that cannot serve now stays with its claim, which may move on.
    if (best === undefined) continue;
    const ousted = holders.get(best.head);
    if (ousted) headOf.delete(ousted);
    if (own) holders.delete(own);
    holders.set(best.head, claim);
  }
  return holders;
}
