import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { writeDurably } from "../../../core/durable_file.ts";
import { scratch } from "../../needs.ts";
import { innervate, startInnervate } from "../../support/cli.ts";

const DEMO = ["demo", "mini", "--port", "0", "--mqtt-port", "0", "--json"];
const CALIBRATE = ["calibrate", "floor", "mini", "--twin", "--json"];

function contentsOf(folder: string) {
  return fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).sort().map((name) => {
    const path = join(folder, name);
    return [name, fs.statSync(path).isFile() && fs.readFileSync(path, "utf8")];
  });
}

Deno.test("a simulation refuses a real site's state folder, and a restored backup, and changes nothing", async () => {
  const folders = [
    { files: ["host-local/boots.json", "floor/calibration.json"], refusal: /is a real site's state folder/ },
    { files: ["floor/calibration.json"], refusal: /may be a real site's.*create an empty file simulation\.txt/ },
  ];
  for (const { files, refusal } of folders) {
    using state = scratch();
    for (const file of files) await writeDurably(join(state.path, file), ["{}"]);
    const before = contentsOf(state.path);
    for (const command of [[...DEMO, "--for", "1s"], CALIBRATE]) {
      const { code, stderr } = await innervate(...command, "--state", state.path);
      assert.equal(code, 2);
      assert.match(stderr, refusal);
    }
    assert.deepEqual(contentsOf(state.path), before);
  }
});

Deno.test("simulations share a state folder one after the other, and not at once", async () => {
  using state = scratch();
  assert.equal((await innervate(...CALIBRATE, "--state", state.path)).code, 0);
  await using demo = startInnervate([...DEMO, "--state", state.path]);
  await demo.ready();
  const { code, stderr } = await innervate(...CALIBRATE, "--state", state.path);
  assert.equal(code, 2);
  assert.match(stderr, /another Innervate is using this state folder/);
  await demo.stop("SIGKILL");
  assert.equal((await innervate(...CALIBRATE, "--state", state.path)).code, 0);
});
