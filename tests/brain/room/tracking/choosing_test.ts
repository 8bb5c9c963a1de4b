import assert from "node:assert/strict";
import { choose } from "../../../../brain/room/tracking/choosing.ts";
import type { Node } from "../../../../brain/room/tracking/coupling.ts";
import { effortFor } from "../../../../brain/room/tracking/effort.ts";
import { Random } from "../../../../core/random.ts";

const CLASH = 50;

/** As many people as tiles. Person `p` starts on tile `p`, may take any tile at a cost, and clashes with another on it. */
function seating(costs: number[][]) {
  const count = costs.length;
  const tileOf = (person: number, branch: number) => (person + branch) % count;
  const nodes = costs.map((own, person) => {
    const alone = own.map((_, branch) => own[tileOf(person, branch)] + (branch > 0 ? CLASH : 0));
    return { costs: alone, regrets: [...alone], pressure: [...alone], mark: 0, sides: [], chosen: 0, isStale: true };
  }) as unknown as Node[];
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < a; b++) {
      const clash = (i: number, j: number) => tileOf(a, i) === tileOf(b, j) ? CLASH : 0;
      const table = Float64Array.from({ length: count * count }, (_, at) => {
        const i = Math.floor(at / count);
        const j = at % count;
        return clash(i, j) - clash(i, 0) - clash(0, j);
      });
      nodes[a].sides.push({ other: nodes[b], costs: table, stride: count, otherStride: 1 });
      nodes[b].sides.push({ other: nodes[a], costs: table, stride: 1, otherStride: count });
    }
  }
  choose(nodes, effortFor([]));
  return { tiles: nodes.map(({ chosen }, person) => tileOf(person, chosen)), nodes };
}

Deno.test("two people exchange tiles although neither gains by moving alone", () => {
  const { tiles, nodes } = seating([[5, 1], [2, 4]]);
  assert.deepEqual(tiles, [1, 0]);
  assert.deepEqual(nodes.map(({ regrets }) => regrets), [[6, 0], [6, 0]]);
});

Deno.test("three people nearly always get the tiles that trying every order finds cheapest", () => {
  const random = new Random(1);
  const orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
  let best = 0;
  for (let trial = 0; trial < 200; trial++) {
    const costs = Array.from({ length: 3 }, () => Array.from({ length: 3 }, () => random.uniform(0, 10)));
    const total = (tiles: number[]) => tiles.reduce((sum, tile, person) => sum + costs[person][tile], 0);
    const { tiles } = seating(costs);
    assert.equal(new Set(tiles).size, 3);
    assert(total(tiles) <= total(orders[0]));
    if (total(tiles) < Math.min(...orders.map(total)) + 0.2) best++;
  }
  console.log(best);
  assert(best >= 180, `${best} of 200`);
});
