import assert from "node:assert/strict";
import { SampleClock } from "../../../edge/microphones/sample_clock.ts";

const BLOCK_S = 0.01;
const START_S = 100;

/** The clock after 4 s of a card. `arrival_s` says when the block that ends at a time arrives, unless it is lost. */
function after(arrival_s: (t_s: number) => number | undefined): { starts_s: number[]; clock: SampleClock } {
  const clock = new SampleClock();
  const starts_s = [];
  for (let block = 1; block <= 400; block++) {
    const arrived_s = arrival_s(block * BLOCK_S);
    if (arrived_s !== undefined) clock.count(BLOCK_S, START_S + arrived_s);
    starts_s.push(clock.start_s);
  }
  return { starts_s, clock };
}

Deno.test("audio that is held up and then catches up keeps its time", () => {
  const { starts_s, clock } = after((t_s) => t_s > 1 ? Math.max(t_s, 3 + (t_s - 1) / 10) : t_s);
  assert.ok(starts_s.every((start_s) => Math.abs(start_s - START_S) < 0.005));
  assert.ok(clock.late_s > START_S + 3);
  assert.ok(clock.late_s < START_S + 3.3);
});

Deno.test("audio that has lost samples has its time back within a second", () => {
  const { starts_s } = after((t_s) => t_s > 1.005 && t_s < 1.705 ? undefined : t_s);
  assert.ok(starts_s.slice(270).every((start_s) => Math.abs(start_s - START_S - 0.7) < 0.005));
});
