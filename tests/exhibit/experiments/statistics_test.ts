import assert from "node:assert/strict";
import { margin, standardError } from "../../../exhibit/experiments/statistics.ts";

Deno.test("a confidence interval is as wide as the table of Student's t says", () => {
  for (const [freedom, t] of [[1, "12.706"], [2, "4.303"], [4, "2.776"], [9, "2.262"], [30, "2.042"]] as const) {
    const values = Array.from({ length: freedom + 1 }, (_, i) => i * i);
    assert.equal((margin(values) / standardError(values)).toFixed(3), t);
  }
});
