import assert from "node:assert/strict";
import { logFor } from "../../../core/log.ts";
import { configureLogging, stampedSink } from "../../../exhibit/cli/logging.ts";

Deno.test("lines under the chosen level are not printed, and still reach the files", () => {
  const printed: string[] = [];
  const kept: string[] = [];
  configureLogging({
    level: "warn",
    print: (text) => printed.push(text),
    files: (...line) => kept.push(line.join(" ")),
  });
  const log = logFor("floor", stampedSink(() => "0:00:05"));
  log.info("started");
  log.warn("tile {7} is silent");
  log.error("the ring is broken");
  assert.deepEqual(printed, ["0:00:05 warn  floor: tile {7} is silent", "0:00:05 error floor: the ring is broken"]);
  assert.deepEqual(kept, ["info floor started", "warn floor tile {7} is silent", "error floor the ring is broken"]);
});
