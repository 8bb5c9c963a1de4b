import assert from "node:assert/strict";
import { runArguments } from "../../exhibit/operations/program.ts";
import { scratch } from "../needs.ts";
import { launch } from "../support/cli.ts";
import { CASES } from "./oversized.ts";

const HEAP_MB = 256;
/** Buffers lie outside the heap. The largest files here are four times this. */
const PROCESS_MB = 1024;

Deno.test(`input past a parser's limits is refused with the cause, in a heap of ${HEAP_MB} MB`, async () => {
  using folder = scratch();
  const flags = ["--allow-all", `--v8-flags=--max-old-space-size=${HEAP_MB}`];
  const { code, stdout, stderr } = await launch(Deno.execPath(), [
    ...runArguments("tests/parsers/oversized.ts", flags),
    folder.path,
  ]).done;
  assert.equal(code, 0, stdout + stderr);
  const said = Object.fromEntries(stdout.trim().split("\n").map((line) => JSON.parse(line)));
  for (const [name, [, cause]] of Object.entries(CASES)) assert.match(said[name], cause, `${name}: ${said[name]}`);
  assert.ok(said.peak_kb < 1024 * PROCESS_MB, `${said.peak_kb} kB`);
});
