/** The dot product of `count` values of `a` from `i` and of `b` from `j`. Four separate sums do not wait for each other. */
export function dotProduct(a: Float32Array, i: number, b: Float32Array, j: number, count: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = i + count | 0;
  // `| 0` spares a check for overflow at each index.
  for (i |= 0, j |= 0; (i + 3 | 0) < end; i = i + 4 | 0, j = j + 4 | 0) {
    s0 += a[i] * b[j];
    s1 += a[i + 1 | 0] * b[j + 1 | 0];
    s2 += a[i + 2 | 0] * b[j + 2 | 0];
    s3 += a[i + 3 | 0] * b[j + 3 | 0];
  }
  while (i < end) s0 += a[i++] * b[j++];
  return s0 + s1 + s2 + s3;
}
