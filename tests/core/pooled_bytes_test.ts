import assert from "node:assert/strict";
import { pooledBytes } from "../../core/pooled_bytes.ts";

Deno.test("pooled bytes of any length start as zeros, and never overlap", () => {
  const lengths = Array.from({ length: 200 }, (_, i) => 37 * i);
  const pieces = lengths.map((length, i) => {
    const bytes = pooledBytes(length);
    assert.deepEqual(bytes, new Uint8Array(length));
    return bytes.fill(i);
  });
  pieces.forEach((bytes, i) => assert.deepEqual(bytes, new Uint8Array(lengths[i]).fill(i)));
});
