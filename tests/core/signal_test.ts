import assert from "node:assert/strict";
import { Random } from "../../core/random.ts";
import { Fourier } from "../../core/signal/fourier.ts";
import { SimdProducts } from "../../core/signal/simd_products.ts";

const random = new Random("signal");

Deno.test("the inverse transform is the sum of its bins' waves", () => {
  for (const [size, count] of [[4, 3], [8, 5], [64, 20], [256, 129]]) {
    const bins = Array.from({ length: 2 * count }, () => random.normal());
    const signal = Fourier.of(size).inverse(bins);
    for (let n = 0; n < size; n++) {
      let sum = 0;
      for (let k = 0; k < count; k++) {
        const turn = 2 * Math.PI * k * n / size;
        const times = k % (size / 2) === 0 ? 1 : 2;
        sum += times * (bins[2 * k] * Math.cos(turn) - bins[2 * k + 1] * Math.sin(turn));
      }
      assert.ok(Math.abs(signal[n] - sum / size) < 1e-12, `sample ${n} of ${size}`);
    }
  }
});

Deno.test("SIMD products of whole numbers are exact, at any width, as the arrays grow and shrink", () => {
  const simd = new SimdProducts();
  const wholes = (length: number) => Float32Array.from({ length }, () => random.index(19) - 9);
  for (const [width, count] of [[1, 1], [25, 4000], [8, 3], [31, 2], [9, 20]]) {
    const rows = wholes(width * count);
    for (const vector of [wholes(width), wholes(width)]) {
      simd.take(rows, vector);
      const expected = Float32Array.from(
        { length: count },
        (_, row) => vector.reduce((sum, each, i) => sum + each * rows[row * width + i], 0),
      );
      assert.deepEqual(simd.rows(width, new Float32Array(count)), expected);
    }
  }
});
