import assert from "node:assert/strict";
import { RealClock, ScopedClock } from "../../core/clock.ts";
import { parseDuration } from "../../core/duration.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { sleep } from "../support/waiting.ts";

Deno.test("virtual timers run by due time, and ties in the order in which they were set", async () => {
  const clock = new VirtualClock();
  const ran: string[] = [];
  for (const [name, delay] of [["late", 30], ["first", 10], ["second", 10]] as const) {
    clock.after(delay, () => ran.push(`${name}@${clock.now_ms()}`));
  }
  clock.after(20, () => ran.push("cancelled"))();
  await clock.advance(30);
  assert.deepEqual(ran, ["first@10", "second@10", "late@30"]);
});

Deno.test("a repeating task does not drift over a virtual hour", async () => {
  const clock = new VirtualClock();
  let turns = 0;
  clock.every(1000 / 3, () => turns++);
  await clock.advance(3_600_100);
  assert.equal(turns, 10_800);
});

Deno.test("virtual time waits for work that is done elsewhere", async () => {
  const clock = new VirtualClock();
  let finished_ms;
  clock.after(5, () => clock.waitFor(sleep(30)).then(() => finished_ms = clock.now_ms()));
  await clock.advance(1000);
  assert.equal(finished_ms, 5);
});

Deno.test("a scoped clock reports what its tasks throw, and falls silent with its signal", async () => {
  const inner = new VirtualClock();
  const scope = new AbortController();
  const errors: unknown[] = [];
  new ScopedClock(inner, scope.signal, (error) => errors.push(error)).every(10, () => assert.fail("turn"));
  await inner.advance(25);
  scope.abort();
  await inner.advance(100);
  assert.equal(errors.length, 2);
});

Deno.test("a real timer of forty days does not fire at once", async () => {
  let fired = false;
  const cancel = new RealClock().after(40 * 86_400_000, () => fired = true);
  await sleep(20);
  cancel();
  assert.equal(fired, false);
});

Deno.test("durations need a unit", () => {
  assert.deepEqual(["30s", "1h30m", "1,5 min", "250ms", "7D"].map(parseDuration), [30, 5400, 90, 0.25, 604_800]);
  for (const text of ["30", "", "0s", "-5s", "1 fortnight", "1e9h"]) assert.equal(parseDuration(text), undefined, text);
});

Deno.test("at every instant, a long chain of promises runs to its end before virtual time moves", async () => {
  const clock = new VirtualClock();
  const lags_ms: number[] = [];
  clock.every(1, async () => {
    const began_ms = clock.now_ms();
    for (let link = 0; link < 200; link++) await Promise.resolve();
    lags_ms.push(clock.now_ms() - began_ms);
  });
  await clock.advance(100);
  assert.deepEqual(lags_ms, new Array(100).fill(0));
});
