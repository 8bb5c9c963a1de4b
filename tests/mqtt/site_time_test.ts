import assert from "node:assert/strict";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { Freshness } from "../../mqtt/freshness.ts";
import { SiteTime } from "../../mqtt/site_time.ts";

Deno.test("site time trusts the quickest exchange, until the timekeeper's clock is set", () => {
  const time = new SiteTime(new VirtualClock({ start_ms: 1000 }));
  assert.equal(time.offset(), undefined);
  time.measured(0, 5001, 2);
  time.measured(10, 5100, 110);
  assert.deepEqual(time.offset(), { offset_ms: -4000, error_ms: 1 });
  time.measured(200, 9210, 220);
  assert.deepEqual(time.offset(), { offset_ms: -8000, error_ms: 10 });
});

Deno.test("a stream stays fresh through a day of clock drift and steps of the sender's clock", () => {
  const freshness = new Freshness();
  for (let t = 0; t < 86_400_000; t += 1000) assert.ok(freshness.accepts(t * (1 - 1e-4), t));
  assert.ok(freshness.accepts(1e12, 86_400_000));
  assert.ok(freshness.accepts(0, 86_400_020));
});

Deno.test("a path that has become slower for good is accepted after two seconds", () => {
  const freshness = new Freshness();
  freshness.accepts(0, 0);
  const taken = Array.from({ length: 200 }, (_, i) => freshness.accepts(20 * (i + 1), 20 * (i + 1) + 900));
  assert.equal(taken.indexOf(true), 101);
  assert.ok(taken.slice(101).every(Boolean));
});
