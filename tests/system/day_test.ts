import assert from "node:assert/strict";
import { MODES } from "../../mqtt/topics/room.ts";
import { IS_LONG } from "../needs.ts";
import { adaThrough } from "./day.ts";

const CYCLES = IS_LONG ? 2 : 1;

Deno.test("ada goes through its modes", async (t) => {
  const { heap_mb: [first, second], spells, successes, happiest, alerts, lines } = await adaThrough(300 * CYCLES, 300);

  await t.step("groups of about 25 come in, are greeted, and are shown out, in cycles of about five minutes", () => {
    assert.deepEqual(spells.map(({ mode }) => mode), [...Array(CYCLES).fill(MODES).flat(), "sleep"]);
    const cycle_s = spells.at(-1)!.start_s / CYCLES;
    assert.ok(Math.abs(cycle_s - 300) < 30, `a cycle took ${cycle_s} s`);
    for (const { mode, visitors } of spells) {
      if (mode === "play") {
        assert.ok(visitors >= 18, `${visitors} visitors in play`);
        assert.ok(visitors <= 32, `${visitors} visitors in play`);
      }
      if (mode === "sleep") assert.equal(visitors, 0);
    }
    for (const kind of ["greeted", "guided-out"]) assert.ok(successes[kind] >= 15 * CYCLES, kind);
    assert.ok(happiest > 0.7);
    assert.deepEqual([alerts, lines], [[], []]);
  });

  if (CYCLES === 1) return;
  await t.step("a cycle leaves nothing behind on the heap", () => {
    // Sixty bytes kept from each of the floor's frames would be more.
    assert.ok(second - first < 0.9, `from ${first} MB to ${second} MB`);
  });
});
