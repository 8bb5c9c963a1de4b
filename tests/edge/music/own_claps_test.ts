import assert from "node:assert/strict";
import { clapsAmongDrums } from "./own_claps.ts";

Deno.test("the room does not take its own drums for claps, as it would untold, and still hears its visitors'", async () => {
  const [told, untold] = [await clapsAmongDrums(16), await clapsAmongDrums(16, { told: false })];
  assert.ok(untold.others >= 8, `the control took only ${untold.others} drums for claps`);
  assert.equal(told.others, 0);
  assert.ok(told.found >= 13 && told.found >= untold.found - 1, `${told.found} and ${untold.found} of 16`);
});
