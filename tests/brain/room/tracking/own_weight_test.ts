import assert from "node:assert/strict";
import { walksAmongVisitors } from "./own_weight.ts";

Deno.test("the console's weight keeps its id through at least 38 of 40 walks among Ada's visitors", async () => {
  const changes = await walksAmongVisitors(1, 20) + await walksAmongVisitors(2, 20);
  assert.ok(changes <= 2, `${changes} changes`);
});
