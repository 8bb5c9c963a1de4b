// Chooses one branch for each person, so that the whole account of the floor costs least.
import { changeBranch, type Node } from "./coupling.ts";
import type { Effort } from "./effort.ts";
import { TUNING } from "./tuning.ts";

/** A branch that is regretted more than this is given up. */
export const HOPELESS = 14;
/** A smaller saving is rounding. */
const MIN_SAVING = 1e-6;
/** A chain that saves less than this is not worth the work that follows from it. */
const WORTH_CHANGING = 0.1;

/**
 * Sets everyone's `chosen` and `regrets`. A branch that takes a neighbour's load is dear until that neighbour makes
 * way, which may in turn displace a third. So each branch is priced by the cheapest short chain of changes that it
 * starts, and a chain that saves something is carried out.
 */
export function choose(nodes: readonly Node[], effort: Effort): void {
  for (const node of nodes) settle(node);
  for (const node of nodes) settle(node);
  const chain = new Chain(effort.chain);
  for (let round = 1; round <= effort.rounds; round++) {
    const stale = nodes.filter(({ isStale }) => isStale);
    for (const node of stale) {
      node.isStale = false;
      node.regrets.fill(Infinity);
      node.regrets[node.chosen] = 0;
    }
    for (const node of stale) {
      for (let branch = 0; branch < node.costs.length; branch++) {
        if (branch === node.chosen) continue;
        const cost = chain.seek(node, branch);
        if (cost < -WORTH_CHANGING && round < effort.rounds) chain.carryOut();
        else chain.regret(cost);
      }
    }
  }
}

/** Gives one person the branch that is best while nobody else changes. */
function settle(node: Node): void {
  let best = node.chosen;
  for (let i = 0; i < node.costs.length; i++) if (node.costs[i] < node.costs[best] - MIN_SAVING) best = i;
  if (best !== node.chosen) changeBranch(node, best);
}

/** Changes of branch, each of which makes way for those before it. */
class Chain {
  /** The changes that have been tried. */
  readonly #nodes: Node[] = [];
  readonly #branches: number[] = [];
  /** The cheapest chain is so many of those, and then perhaps one more that closes it. */
  #length = 0;
  #closer: Node | undefined;
  #closingBranch = 0;
  /** Those whose costs the changes bear on. Their `pressure` says how, if their `mark` is this search's. */
  readonly #neighbours: Node[] = [];
  #mark = 0;

  constructor(private readonly longest: number) {}

  /** Finds the cheapest chain that starts with a change, and returns what it adds to the cost of the account. */
  seek(start: Node, branch: number): number {
    let cost = start.costs[branch] - start.costs[start.chosen];
    let least = cost;
    let node: Node | undefined = start;
    let neighbours = 0;
    this.#mark++;
    this.#length = 1;
    this.#closer = undefined;
    for (let length = 1; node !== undefined && length < this.longest; length++) {
      this.#nodes[length - 1] = node;
      this.#branches[length - 1] = branch;
      for (let j = 0; j < node.pressure.length; j++) node.pressure[j] = Infinity;
      node.mark = this.#mark;
      neighbours = this.#press(node, branch, neighbours);

      // The next change is the one that best gives way, even if it passes the trouble on: its relief counts twice.
      let bestMerit = -TUNING.least_relief;
      let passing = 0;
      let allRelief = 0;
      node = undefined;
      for (let n = 0; n < neighbours; n++) {
        const other = this.#neighbours[n];
        const { costs, pressure } = other;
        const chosen = costs[other.chosen];
        let relief = 0;
        for (let j = 0; j < costs.length; j++) {
          if (pressure[j] >= 0) continue;
          const added = costs[j] - chosen + pressure[j];
          relief = Math.min(relief, pressure[j]);
          if (cost + added < least - MIN_SAVING) {
            least = cost + added;
            this.#length = length;
            this.#closer = other;
            this.#closingBranch = j;
          }
          if (added + pressure[j] < bestMerit) {
            bestMerit = added + pressure[j];
            passing = added;
            node = other;
            branch = j;
          }
        }
        allRelief += relief;
      }
      if (cost + allRelief > Math.min(least, HOPELESS)) break;
      cost += passing;
    }
    return least;
  }

  carryOut(): void {
    for (let i = 0; i < this.#length; i++) changeBranch(this.#nodes[i], this.#branches[i]);
    if (this.#closer) changeBranch(this.#closer, this.#closingBranch);
  }

  /** Notes that each change of the chain can be had for its cost. */
  regret(cost: number): void {
    for (let i = 0; i < this.#length; i++) lower(this.#nodes[i].regrets, this.#branches[i], cost);
    if (this.#closer) lower(this.#closer.regrets, this.#closingBranch, cost);
  }

  /** Adds what one change does to the cost of each branch of its neighbours. Returns how many neighbours there now are. */
  #press({ sides }: Node, branch: number, neighbours: number): number {
    for (const { other, costs, stride, otherStride } of sides) {
      const { pressure } = other;
      let at = branch * stride;
      if (other.mark === this.#mark) {
        for (let j = 0; j < pressure.length; j++, at += otherStride) pressure[j] += costs[at];
        continue;
      }
      for (let j = 0; j < pressure.length; j++, at += otherStride) pressure[j] = costs[at];
      other.mark = this.#mark;
      this.#neighbours[neighbours++] = other;
    }
    return neighbours;
  }
}

function lower(values: number[], index: number, value: number): void {
  if (value < values[index]) values[index] = value;
}
