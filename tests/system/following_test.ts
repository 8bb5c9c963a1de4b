import assert from "node:assert/strict";
import { following } from "./following.ts";

Deno.test("a finger follows a visitor who walks at 1.4 m/s with a median miss of 0.3 m at most", async () => {
  const { median_m } = await following(1, 30);
  assert.ok(median_m <= 0.3, `${median_m}`);
});
