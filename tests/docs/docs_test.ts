import assert from "node:assert/strict";
import { existsSync, globSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { CATALOGUE } from "../../exhibit/components/catalogue.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { loadNetwork, Simulation } from "../../mod.ts";
import { ROOT, scratch } from "../needs.ts";
import { launch } from "../support/cli.ts";
import { derivedPages } from "./reference.ts";

const PAGES = globSync(["*.md", "docs/**/*.md"], { cwd: ROOT });
const read = (page: string) => Deno.readTextFileSync(join(ROOT, page));

Deno.test("the derived parts of the manual are up to date (deno task docs)", async () => {
  for await (const { file, text } of derivedPages()) assert.equal(Deno.readTextFileSync(file), text);
});

Deno.test("every declared topic is in the catalogue, on a channel of its own", async () => {
  const declared: string[] = [];
  for (const file of readdirSync(`${ROOT}/mqtt/topics`)) {
    const values = Object.values<{ channel?: string }>(await import(`../../mqtt/topics/${file}`));
    declared.push(...values.flatMap(({ channel }) => channel ?? []));
  }
  assert.deepEqual([...new Set(CATALOGUE.map(({ channel }) => channel))].sort(), declared.sort());
});

Deno.test("every link in the manual leads somewhere, and the README lists every page", () => {
  for (const page of PAGES) {
    for (const [, target, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)) {
      const file = target ? join(dirname(page), target) : page;
      assert.ok(existsSync(join(ROOT, file)), `${page} links to ${target}`);
      const anchors = () =>
        read(file).match(/(?<=^#+ ).+/gm)!.map((title) =>
          title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
        );
      assert.ok(!anchor || anchors().includes(anchor), `${page} links to ${target}#${anchor}`);
    }
    assert.ok(page === "README.md" || read("README.md").includes(`(${page})`), page);
  }
});

Deno.test("the manual's example of a network runs, and both of its populations fire", async () => {
  using folder = scratch();
  const [, text] = /```yaml\n([^`]*)```/.exec(read("docs/networks.md"))!;
  using simulation = await Simulation.open(await loadNetwork(folder.write("net.yaml", text)), { backend: "cpu" });
  assert.ok((await simulation.run(500)).totals().every((spikes) => spikes > 100));
});

Deno.test("every whole site file in the manual is sound", async () => {
  using folder = scratch();
  const examples = PAGES.flatMap((page) => [...read(page).matchAll(/```yaml\n(version:[^`]*)```/g)]);
  assert.ok(examples.length > 0);
  for (const [, text] of examples) await loadSite(folder.write("site.yaml", text), KINDS);
});

Deno.test("the manual's example of DAC prints what it says", async () => {
  using folder = scratch();
  const [, code] = /```ts\n([^`]*)```/.exec(read("docs/dac.md"))!;
  const file = folder.write("bell.ts", code);
  const { stdout } = await launch(Deno.execPath(), ["run", "-A", "--config", `${ROOT}/deno.json`, file]).done;
  assert.deepEqual(stdout.match(/^.+$/gm)!.map((line) => stripVTControlCharacters(line)), ["-1", "0"]);
});
