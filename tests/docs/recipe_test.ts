// Follows the recipe for a new device in CONTRIBUTING.md, in a copy of the source.
import assert from "node:assert/strict";
import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { SETTLED } from "../../exhibit/operations/program.ts";
import manifest from "../../package.json" with { type: "json" };
import { shows, startBrowser } from "../exhibit/console/browser.ts";
import { ROOT, scratch, testWith } from "../needs.ts";
import { stranger } from "../support/brokers.ts";
import { launch } from "../support/cli.ts";
import { blocksOf, edit, save } from "./reader.ts";

testWith(
  ["chromium"],
  "a device with a twin, an alert and a page needs new files and one line in one list",
  async () => {
    using copy = scratch();
    for (const name of [...manifest.files, "package.json", "tests/needs.ts", "tests/docs"]) {
      cpSync(join(ROOT, name), join(copy.path, name), { recursive: true });
    }
    symlinkSync(join(ROOT, "node_modules"), join(copy.path, "node_modules"));
    const blocks = blocksOf("../CONTRIBUTING.md");
    for (const { code } of blocks.filter(({ language }) => /^tsx?$/.test(language))) {
      const file = save(copy.path, code);
      assert.ok(!existsSync(file.replace(copy.path, ROOT)), `${file} should be new`);
    }
    const edits = blocks.filter(({ language }) => language === "diff");
    assert.deepEqual(edits.map(({ code }) => code.match(/^[-+]/gm)), [["-", "+"]]);
    edit(copy.path, edits[0].code);

    const deno = (...args: string[]) => launch(Deno.execPath(), args, { cwd: copy.path });
    await deno("run", "--allow-all", ...SETTLED, "tests/docs/generate.ts").done;
    const read = (page: string) => Deno.readTextFileSync(join(copy.path, "docs", page));
    assert.match(read("alerts.md"), /## The `fan` agent\n[^#]*Its link is down/);
    assert.match(read("topics.md"), /### `fan`\n\nA state from the fan agent/);
    assert.match(read("site-file.md"), /### The `fan` agent/);

    const flags = ["--set", "agents.fan.link=serial:/dev/none", "--port", "0", "--mqtt-port", "0", "--json"];
    await using demo = deno("run", "--allow-all", ...SETTLED, "exhibit/cli/main.ts", "demo", "mini", ...flags);
    const { url, broker } = await demo.ready();
    await using browser = await startBrowser();
    await using tab = await browser.open(`${url}#fan`);
    await shows(tab.page, "#headline", "The fan is at 0 %.");
    await using bus = await stranger(Number(new URL(broker).port));
    await bus.publish("innervate/mini/modes/hold", JSON.stringify({ mode: "play" }));
    await shows(tab.page, "#headline", "The fan is at 80 %.");
  },
);
