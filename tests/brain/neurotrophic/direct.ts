import type { FullDesign } from "../../../brain/neurotrophic/design.ts";

/**
 * Equation 2.8 of Elliott and Shadbolt (2003) as it is printed, in doubles. `s[x]` lists target x's synapses as
 * `{ i, s }`. Each sum is taken once for each index that it depends on, and Δ leaves out only what is beyond 8 σ.
 */
export function directMap(design: FullDesign, s: { i: number; s: number }[][], afferents: number) {
  const { resting_release: T0, active_release: T1, resting_uptake: a, diffusion: sigma, targets: [columns] } = design;
  const sum = <T>(items: T[], term: (item: T) => number) => items.reduce((total, item) => total + term(item), 0);
  const delta = s.map((_, x) => {
    const near = [];
    for (let y = 0; y < s.length; y++) {
      const u = x % columns - y % columns;
      const v = Math.floor(x / columns) - Math.floor(y / columns);
      if (u * u + v * v > 64 * sigma ** 2) continue;
      near.push({ y, weight: x === y ? 1 : Math.exp(-(u * u + v * v) / (2 * sigma ** 2)) });
    }
    const total = sum(near, ({ weight }) => weight);
    return near.map(({ y, weight }) => ({ y, weight: weight / total }));
  });
  const mean = new Array(afferents).fill(0);
  let t = 0;
  return (activity: ArrayLike<number>) => {
    t++;
    const outgoing = new Array(afferents).fill(0);
    for (const row of s) for (const { i, s } of row) outgoing[i] += s;
    const rho = mean.map((old, i) =>
      (mean[i] = old + (activity[i] - old) / Math.min(t, design.averaging)) / outgoing[i]
    );
    const release = s.map((row) => T0 + T1 * sum(row, ({ i, s }) => s * activity[i]) / sum(row, ({ s }) => s));
    s.forEach((row, x) => {
      const available = sum(delta[x], ({ y, weight }) => weight * release[y]);
      const demand = sum(row, ({ i, s }) => s * (a + activity[i]) * rho[i]);
      for (const synapse of row) {
        const { i } = synapse;
        const epsilon = design.rate + design.active_rate * activity[i];
        synapse.s += epsilon * synapse.s * ((a + activity[i]) * rho[i] / demand * available - 1);
      }
    });
  };
}

/** A map's synapses in that form, and where each came from. */
export function listed({ wiring }, { synapses }) {
  return Array.from({ length: wiring.targets }, (_, x) => {
    const row: { i: number; s: number; slot: number }[] = [];
    wiring.visit(x, (i, slot) => row.push({ i, s: synapses[slot], slot }));
    return row;
  });
}
