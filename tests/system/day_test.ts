import assert from "node:assert/strict";
import { heapThrough } from "./day.ts";

Deno.test("a cycle of ada's modes leaves nothing behind on the heap, and raises no alert", async () => {
  const { heap_mb: [first, second], alerts } = await heapThrough(600, 300);
  // Sixty bytes kept from each of the floor's frames would be more.
  assert.ok(second - first < 0.9, `from ${first} MB to ${second} MB`);
  assert.deepEqual(alerts, []);
});
