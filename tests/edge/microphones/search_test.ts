import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { Tape } from "../../../edge/microphones/tape.ts";
import { RangeMax } from "../../../edge/microphones/where/range_max.ts";

Deno.test("the greatest value of every range is the one that a scan finds", () => {
  const random = new Random("ranges");
  const values = Float32Array.from({ length: 75 }, () => random.normal());
  const greatest = new RangeMax(values);
  for (let first = 0; first < values.length; first++) {
    for (let last = first - 1; last < values.length; last++) {
      assert.equal(greatest.of(first, last, -1), Math.max(-1, ...values.subarray(first, last + 1)));
    }
  }
});

Deno.test("a tape is read across its seam, with silence for what is gone or yet to come", () => {
  const tape = new Tape();
  for (let at = 0; at < 40_000; at += 1000) tape.append(Float32Array.from({ length: 1000 }, (_, i) => at + i));
  const read = (from: number) => [...tape.read(from, new Float32Array(4).fill(NaN))];
  assert.deepEqual(read(32_766), [32_766, 32_767, 32_768, 32_769]);
  assert.deepEqual(read(7230), [0, 0, 7232, 7233]);
  assert.deepEqual(read(39_998), [39_998, 39_999, 0, 0]);
  assert.deepEqual([read(-9), read(50_000)], [[0, 0, 0, 0], [0, 0, 0, 0]]);
});
