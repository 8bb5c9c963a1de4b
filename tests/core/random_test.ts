import assert from "node:assert/strict";
import { Random } from "../../core/random.ts";

Deno.test("the generator gives the reference sequence of xoshiro128**", () => {
  const random = new Random(0);
  random.restore([1, 2, 3, 4]);
  assert.deepEqual(Array.from({ length: 5 }, () => random.word()), [11520, 0, 5927040, 70819200, 2031721883]);
});

Deno.test("a fork depends on the seed and its name, and not on what was drawn", () => {
  const used = new Random(1);
  used.word();
  assert.equal(used.fork("a").word(), new Random(1).fork("a").word());
  assert.notEqual(used.fork("a").word(), used.fork("b").word());
  assert.notEqual(used.fork("a").word(), new Random(2).fork("a").word());
});

Deno.test("normal draws fall within one deviation 68 % of the time", () => {
  const random = new Random(3);
  const within = Array.from({ length: 50_000 }, () => random.normal(10, 2)).filter((x) => Math.abs(x - 10) < 2).length;
  assert.ok(Math.abs(within / 50_000 - 0.6827) < 0.01);
});
