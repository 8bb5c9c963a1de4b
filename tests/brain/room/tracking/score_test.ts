import assert from "node:assert/strict";
import { Random } from "../../../../core/random.ts";
import { bestAssignment, score } from "./score.ts";

Deno.test("the scorer's assignment is as good as the best of all permutations", () => {
  const random = new Random(1);
  const best = (gains: number[][], free: number[]): number =>
    gains.length === 0
      ? 0
      : Math.max(...free.map((column) => gains[0][column] + best(gains.slice(1), free.filter((c) => c !== column))));
  for (let trial = 0; trial < 50; trial++) {
    const gains = Array.from({ length: 5 }, () => Array.from({ length: 6 }, () => random.index(10)));
    const columns = bestAssignment(gains);
    assert.equal(new Set(columns).size, 5);
    assert.equal(columns.reduce((sum, column, row) => sum + gains[row][column], 0), best(gains, [0, 1, 2, 3, 4, 5]));
  }
});

Deno.test("a track that breaks and a track too far away score as worked by hand", () => {
  const stay = (id: number, from: number, to: number, x_m: number) =>
    Array.from({ length: to - from }, (_, i) => ({ t_s: (from + i) / 10, id, x_m, y_m: 0 }));
  const tracks = [...stay(1, 0, 6, 0.25), ...stay(2, 6, 10, 0), ...stay(3, 0, 5, 0.7)];
  assert.deepEqual(score(stay(9, 0, 10, 0), tracks), { f1: 2 * 6 / 25, count_error: 0.5, position_error_m: 0.25 });
});
