import assert from "node:assert/strict";
import { activityOf } from "../../../exhibit/operations/supervisor/scheduling.ts";
import { launch } from "../../support/cli.ts";
import { until } from "../../support/waiting.ts";

Deno.test("a process that computes is busy and uses processor time, and one that is stopped does neither", async () => {
  const spinner = launch("sh", ["-c", "while :; do :; done"]);
  try {
    const first = await until("a look at it", () => activityOf(spinner.pid));
    await until("it to run", () => activityOf(spinner.pid)!.ran_ms > first.ran_ms + 20);
    assert.partialDeepStrictEqual(activityOf(spinner.pid), { isBusy: true, isRunnable: true });
    Deno.kill(spinner.pid, "SIGSTOP");
    await until("it to stop", () => !activityOf(spinner.pid)!.isBusy);
    assert.equal(activityOf(spinner.pid)!.isRunnable, false);
  } finally {
    await spinner.stop("SIGKILL");
  }
  assert.equal(activityOf(spinner.pid), undefined);
});
