import assert from "node:assert/strict";
import { MODES } from "../../mqtt/topics/room.ts";
import { adaThrough } from "./day.ts";

Deno.test("two cycles of ada's modes", async (t) => {
  const { heap_mb: [first, second], spells, successes, happiest, alerts, lines } = await adaThrough(600, 300);

  await t.step("groups of about 25 come in, are greeted, and are shown out, in cycles of about five minutes", () => {
    assert.deepEqual(spells.map(({ mode }) => mode), [...MODES, ...MODES, "sleep"]);
    assert.ok(Math.abs(spells[12].start_s / 2 - 300) < 30, `a cycle took ${spells[12].start_s / 2} s`);
    for (const { mode, visitors } of spells) {
      if (mode === "play") {
        assert.ok(visitors >= 18, `${visitors} visitors in play`);
        assert.ok(visitors <= 32, `${visitors} visitors in play`);
      }
      if (mode === "sleep") assert.equal(visitors, 0);
    }
    for (const kind of ["greeted", "guided-out"]) assert.ok(successes[kind] >= 30, kind);
    assert.ok(happiest > 0.7);
  });

  await t.step("a cycle leaves nothing behind on the heap, and raises no alert", () => {
    // Sixty bytes kept from each of the floor's frames would be more.
    assert.ok(second - first < 0.9, `from ${first} MB to ${second} MB`);
    assert.deepEqual([alerts, lines], [[], []]);
  });
});
