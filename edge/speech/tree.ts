import type { Example } from "./discriminant.ts";

/** A leaf is a kind. A branch is a feature, a threshold, and the trees for below it and for the rest. */
export type Tree = number | readonly [feature: number, threshold: number, below: Tree, above: Tree];

/** As in MATLAB, with which the thesis grew its tree. */
const MIN_PARENT_SIZE = 10;
export const MAX_TREE_DEPTH = 30;

/** A classification tree, split by Gini impurity (Breiman and others 1984). */
export function growTree(examples: readonly Example[], kinds: number, depth = 0): Tree {
  const counts = new Array<number>(kinds).fill(0);
  for (const { kind } of examples) counts[kind]++;
  const purity = (own: number[], total: number): number => own.reduce((sum, count) => sum + count * count, 0) / total;
  let best: { purity: number; feature?: number; threshold: number } = {
    purity: purity(counts, examples.length) + 1e-9,
    threshold: 0,
  };
  for (
    let feature = 0;
    examples.length >= MIN_PARENT_SIZE && depth < MAX_TREE_DEPTH && feature < examples[0].features.length;
    feature++
  ) {
    const sorted = examples.toSorted((a, b) => a.features[feature] - b.features[feature]);
    const below = counts.map(() => 0);
    const above = [...counts];
    for (let i = 1; i < sorted.length; i++) {
      below[sorted[i - 1].kind]++;
      above[sorted[i - 1].kind]--;
      const low = sorted[i - 1].features[feature];
      const high = sorted[i].features[feature];
      const split = purity(below, i) + purity(above, sorted.length - i);
      if (low < high && split > best.purity) best = { purity: split, feature, threshold: high };
    }
  }
  const { feature, threshold } = best;
  if (feature === undefined) return counts.indexOf(Math.max(...counts));
  const side = (isBelow: boolean): Tree =>
    growTree(examples.filter(({ features }) => features[feature] < threshold === isBelow), kinds, depth + 1);
  return [feature, threshold, side(true), side(false)];
}

export function leafOf(tree: Tree, features: ArrayLike<number>): number {
  return typeof tree === "number" ? tree : leafOf(features[tree[0]] < tree[1] ? tree[2] : tree[3], features);
}
