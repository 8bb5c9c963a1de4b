import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { runTool } from "../../../exhibit/operations/tools.ts";
import { takeFolder } from "../../../exhibit/site/folder.ts";
import { readIgnoreFile } from "../../../exhibit/site/ignore_file.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { scratch, testWith } from "../../needs.ts";
import { holds, mistyped, readOrRefused } from "../../parsers/arbitraries.ts";
import { innervate } from "../../support/cli.ts";

const BARE_SITE = "version: 1\nsite: foyer\nagents: { watch: }\n";
const SITE = `version: 1
site: foyer
floor: { tiles: plan/tiles.csv }
agents:
  floor: { rings: { a: { link: twin, tiles: [a, b, c] } } }
  recorder: { folder: traffic }
  console: { username: curator, password: { file: curator.txt } }
`;

function write(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text);
  }
}

const filesUnder = (folder: string) =>
  fs.readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => !name.startsWith(".innervate/") && fs.lstatSync(join(folder, name)).isFile()).sort();

/** A site's folder after a season of work in it. Returns the files that belong on a host. */
function workedIn(folder: string): string[] {
  const wanted = {
    "site.yaml": SITE,
    ".innervateignore": "drafts/\r\n*.psd\r\nplan/\r\n!weather.key\r\n",
    "plan/tiles.csv": "tile,x_m,y_m\na,0,0\nb,0.5,0\nc,0,0.5\n",
    "sounds/north.wav": "north",
    "sounds/süd west.wav": "south-west",
    "floor/notes.json": '{"format":"mine"}',
    "weather.key": "taken back",
    "ring.sh": "#!/bin/sh\n",
  };
  write(folder, wanted);
  write(folder, {
    "curator.txt": "a password",
    "secrets/ca.key": "a key",
    "own.pem": "another key",
    ".git/config": "",
    "drafts/idea.txt": "",
    "sounds/cover.psd": "",
    "today.mcap": "",
    "traffic/anything": "",
    "tried/host-local/boots.json": '{"format":"boots","version":1,"data":{"short":0}}\n',
    "tried/logs/0.jsonl": "",
    "racks/local/deployments/1/site/site.yaml": "",
    "racks/local/releases/a": "",
    "racks/local/run/trial": "",
  });
  fs.chmodSync(join(folder, "ring.sh"), 0o755);
  fs.symlinkSync("north.wav", join(folder, "sounds/default.wav"));
  fs.symlinkSync("..", join(folder, "sounds/up"));
  fs.symlinkSync("nowhere", join(folder, "broken"));
  fs.symlinkSync("secrets/ca.key", join(folder, "linked-key.txt"));
  fs.linkSync(join(folder, "curator.txt"), join(folder, "second-name.txt"));
  return [...Object.keys(wanted), "sounds/default.wav"].sort();
}

Deno.test("init --from copies the site's folder, less secrets, state and what is ignored", async () => {
  using folder = scratch();
  const wanted = workedIn(folder.path);
  const copy = join(folder.path, "copy");
  const { code, stderr, json } = await innervate("init", copy, "--from", folder.path, "--json");
  assert.equal(code, 0, stderr);
  assert.deepEqual(filesUnder(copy), [...wanted, "site.schema.json", "tsconfig.json"].sort());
  assert.equal(fs.readFileSync(join(copy, "sounds/default.wav"), "utf8"), "north");
  assert.ok(fs.statSync(join(copy, "ring.sh")).mode & 0o100);
  assert.deepEqual([json().left_out["drafts/"], json().left_out["tried/"]], ["it matches drafts/", "it is state"]);
  assert.match(stderr, /second-name\.txt: it is secret/);
  assert.equal((await innervate("init", join(folder.path, "again"), "--from", copy)).code, 0);
});

Deno.test("a dry run lists the site's files, and what is left out", async () => {
  using folder = scratch();
  const site = join(folder.path, "site");
  const wanted = [...workedIn(site), "curator.txt", "secrets/environment"].sort();
  const { stdout, stderr } = await innervate("deploy", site, "--to", join(folder.path, "racks"), "--dry-run");
  assert.deepEqual(stdout.match(/(?<=^ +site\/).+/gm)?.sort(), [...wanted, "traffic"].sort(), stderr);
  assert.match(stderr, /sounds\/cover\.psd: it matches \*\.psd/);
});

Deno.test("a folder past the limits is refused, with what to do", async () => {
  using folder = scratch();
  const site = await loadSite(folder.write("site.yaml", BARE_SITE), KINDS);
  fs.truncateSync(folder.write("film.mov", ""), 5e9);
  await assert.rejects(takeFolder(site), /passes the limit of 20000 files or 4 GB; .*\.innervateignore/);
  folder.write(".innervateignore", "*.mov");
  assert.deepEqual([...(await takeFolder(site)).files.keys()], [".innervateignore"]);
  folder.write(".innervateignore", "x\n".repeat(2000));
  await assert.rejects(takeFolder(site), /limit of 1000 lines/);
});

testWith(["git"], "an ignore file leaves out the files that git leaves out", async () => {
  using folder = scratch();
  const names = ["a.wav", "B.WAV", "b c.txt", "x/a.wav", "x/y/a.wav", "x/y/z.txt", "y/z.txt", "y/x/b", "#1"];
  write(folder.path, Object.fromEntries(names.map((name) => [name, ""])));
  const site = await loadSite(folder.write("site.yaml", BARE_SITE), KINDS);
  await runTool("git", ["init", "--quiet"], { cwd: folder.path });
  const part = fc.constantFrom("*", "**", "x", "y", "*.wav", "?.txt", "[ab]*", "b c.txt", "\\#1", "# a");
  const pattern = fc.tuple(
    fc.constantFrom("", "", "!", "/"),
    fc.array(part, { minLength: 1, maxLength: 3 }),
    fc.constantFrom("", "/"),
  )
    .map(([start, parts, end]) => start + parts.join("/") + end);
  await holds([fc.array(pattern, { maxLength: 4 })], async (patterns) => {
    folder.write(".innervateignore", patterns.join("\n"));
    const listed = await runTool("git", ["ls-files", "--others", "--exclude-from=.innervateignore"], {
      cwd: folder.path,
    });
    const { files } = await takeFolder(site);
    assert.deepEqual(
      names.filter((name) => files.has(name)),
      names.filter((name) => listed.split("\n").includes(name)),
    );
  }, 200);
});

Deno.test("any ignore file is read or refused as bad input", async () => {
  using folder = scratch();
  await holds([mistyped("drafts/\n*.psd\n![a-c]?.key\n/x/**/y\\ \n", "[z-a]\\\\(\n")], async (text) => {
    folder.write(".innervateignore", text);
    const ignored = await readOrRefused(() => readIgnoreFile(folder.path));
    for (const path of ["drafts/", "a/b.psd", "...", "..a/"]) ignored?.(path);
  });
});
