// Shares the legs of one scan among people, each of whom takes none, one or two. Beliefs pass between people and legs
// until they agree (Williams and Lau 2014, here with claims to pairs), and the surest claims are then granted first.

export interface Claim {
  /** The indices of one or two legs. */
  readonly legs: readonly number[];
  /** How many times likelier this is than that the person took no leg and the legs are nobody's. */
  readonly odds: number;
}

const ROUNDS = 8;

/** A person's interest in one leg. */
interface Interest {
  readonly leg: number;
  /** How much the person wants it, and how free the others leave it. */
  bid: number;
  freedom: number;
  /** The weight of the person's claims that include it. */
  weight: number;
}

class Claimant<C extends Claim> {
  readonly interests: Interest[] = [];
  readonly #parts: Interest[][];
  readonly weights: number[] = [];
  total = 1;

  constructor(readonly claims: readonly C[]) {
    this.#parts = claims.map(({ legs }) => legs.map((leg) => this.#interestIn(leg)));
  }

  weigh(): void {
    this.total = 1;
    for (const interest of this.interests) interest.weight = 0;
    for (let i = 0; i < this.claims.length; i++) {
      let weight = this.claims[i].odds;
      for (const { freedom } of this.#parts[i]) weight *= freedom;
      for (const interest of this.#parts[i]) interest.weight += weight;
      this.weights[i] = weight;
      this.total += weight;
    }
    for (const it of this.interests) it.bid = it.weight / it.freedom / Math.max(1, this.total - it.weight);
  }

  #interestIn(leg: number): Interest {
    const known = this.interests.find((interest) => interest.leg === leg);
    if (known) return known;
    const interest = { leg, bid: 0, freedom: 1, weight: 0 };
    this.interests.push(interest);
    return interest;
  }
}

/** The claim that is granted to each person, if any is. No leg goes to two. */
export function share<C extends Claim>(claims: readonly (readonly C[])[], legCount: number): (C | undefined)[] {
  const claimants = claims.map((own) => new Claimant(own));
  const bids = new Float64Array(legCount);
  for (let round = 0; round < ROUNDS; round++) {
    bids.fill(0);
    for (const claimant of claimants) {
      claimant.weigh();
      for (const { leg, bid } of claimant.interests) bids[leg] += bid;
    }
    for (const { interests } of claimants) {
      for (const interest of interests) interest.freedom = 1 / (1 + Math.max(0, bids[interest.leg] - interest.bid));
    }
  }
  const ranked = claimants.flatMap(({ claims, weights, total }, person) =>
    claims.map((claim, i) => ({ person, claim, belief: weights[i] / total })).filter(({ claim }) => claim.odds > 1)
  ).sort((a, b) => b.belief - a.belief);
  const granted = claims.map((): C | undefined => undefined);
  const isTaken = new Uint8Array(legCount);
  for (const { person, claim } of ranked) {
    if (granted[person] || claim.legs.some((leg) => isTaken[leg])) continue;
    granted[person] = claim;
    for (const leg of claim.legs) isTaken[leg] = 1;
  }
  return granted;
}
