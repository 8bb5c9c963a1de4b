import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";
import { program } from "../../../exhibit/cli/program.ts";
import { Terminal } from "../../../exhibit/cli/terminal.ts";
import { ROOT, scratch } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";

const TILES = `${ROOT}/exhibit/sites/mini/tiles.csv`;

Deno.test("every command's help has an example and offers --json", async () => {
  for (const command of (await program(new Terminal({ json: false }))).commands) {
    for (const leaf of command.commands.length > 0 ? command.commands : [command]) {
      const words = [...new Set([command.name(), leaf.name()])];
      let help = "";
      leaf.configureOutput({ writeOut: (text) => help += text }).outputHelp();
      assert.match(help, new RegExp(`--json[^]*Examples?:\n  innervate ${words.join(" ")}`));
    }
  }
  const { code, stdout } = await innervate("firmware", "build", "--help");
  assert.deepEqual([code, stdout.startsWith("Usage: innervate firmware build")], [0, true]);
});

Deno.test("a wrong flag gets one line and exit code 2", async () => {
  const cases: [string[], RegExp][] = [
    [["rehearse", "ada", "--for", "10"], /--for.*with its unit/],
    [["rehearse", "adda"], /did you mean "ada"/],
    [["rehearse", "ada", "--sed", "1"], /Did you mean .*--seed/],
    [["rehearse", "mini", "--crowd", "absent.csv"], /absent\.csv: cannot read it/],
    [["demo", "--port", "70000"], /--port.*0 \(any free port\) to 65535/],
    [["demo", "--broker", "mqtt://me:hunter2@127.0.0.1"], /^--broker must be a URL(?!.*hunter2)/],
    [["up", "ada"], /--host edge or brain/],
    [["up", "ada", "--host", "brian"], /did you mean "brain"/],
    [["track", "loads.csv"], /--tiles/],
    [["chek"], /Did you mean check/],
  ];
  for (const [args, message] of cases) {
    const { code, stdout, stderr } = await innervate(...args);
    assert.deepEqual([code, stdout, stderr.trim().split("\n").length], [2, "", 1], stderr);
    assert.match(stderr, message);
  }
});

Deno.test("init starts a site that check and an editor accept, and never overwrites one", async () => {
  using folder = scratch();
  for (const from of ["mini", "ada"]) {
    const room = `${folder.path}/my ${from}`;
    assert.equal((await innervate("init", room, "--from", from)).code, 0);
    assert.deepEqual((await innervate("check", room, "--json")).json().errors, []);
    const editor = z.fromJSONSchema(JSON.parse(Deno.readTextFileSync(`${room}/site.schema.json`)));
    const text = Deno.readTextFileSync(`${room}/site.yaml`);
    editor.parse(parse(text, { merge: true }));
    assert.equal(editor.safeParse(parse(text.replace("group_size", "group_sise"), { merge: true })).success, false);
  }
  const file = folder.write("my mini/site.yaml", "version: 1\nstie: mine\nagents: { visitors: }\n");
  assert.match((await innervate("init", `${folder.path}/my mini`)).stderr, /site\.yaml: is there already/);
  const checked = await innervate("check", file, "--json");
  assert.equal(checked.code, 2);
  assert.deepEqual(checked.json().errors[0], {
    file,
    line: 2,
    key: "stie",
    message: 'is not a known key; did you mean "site"?',
  });
});

Deno.test("the same seed gives the same digest, and another seed another", async () => {
  const run = async (seed: string) =>
    (await innervate("rehearse", "ada", "--for", "40s", "--seed", seed, "--json")).json();
  const first = await run("7");
  const again = await run("7");
  const other = await run("8");
  assert.deepEqual([first.simulated_s, first.modes, typeof first.wall_s], [40, ["sleep", "wake"], "number"]);
  assert.match(first.digest, /^[0-9a-f]{64}$/);
  assert.equal(again.digest, first.digest);
  assert.notEqual(other.digest, first.digest);
});

Deno.test("track writes a row for every 0.1 s, and bad input leaves the last output whole", async () => {
  using folder = scratch();
  const rows = Array.from({ length: 151 }, (_, i) => `${(i / 50).toFixed(2)},east,70`);
  const loads = folder.write("loads.csv", ["t_s,tile,kg", ...rows].join("\n"));
  const out = `${folder.path}/new/tracks.csv`;
  assert.equal((await innervate("track", loads, "--tiles", TILES, "--out", out, "--json")).json().tracks, 1);
  const written = Deno.readTextFileSync(out);
  const [header, ...lines] = written.trim().split("\n").map((line) => line.split(","));
  assert.deepEqual(header, ["t_s", "id", "x_m", "y_m"]);
  assert.deepEqual(lines.filter(([t]) => +t >= 1 && +t < 1.35).map(([t]) => t), ["1.0", "1.1", "1.2", "1.3"]);
  assert.ok(lines.every(([, , x, y]) => Math.hypot(+x - 0.66, +y) < 0.2));

  const wrong = await innervate(
    "track",
    folder.write("bad.csv", "t_s,tile,kg\n0,up,70"),
    "--tiles",
    TILES,
    "--out",
    out,
  );
  assert.equal(wrong.code, 2);
  assert.match(wrong.stderr, /bad\.csv:2: tile: "up" is not in/);
  assert.equal(Deno.readTextFileSync(out), written);
  assert.match((await innervate("track", loads, "--tiles", TILES, "--out", loads)).stderr, /would overwrite an input/);
  assert.ok(existsSync(loads));
});

Deno.test("track joins rows that were stamped at different moments of a cycle, and wrong units are refused", async () => {
  using folder = scratch();
  const track = (stamp: (frame: number, tile: number) => number) => {
    const rows = Array.from(
      { length: 200 },
      (_, i) => ["east", "west"].map((tile, k) => `${stamp(i, k).toFixed(4)},${tile},70`),
    );
    const loads = folder.write("loads.csv", ["t_s,tile,kg", ...rows.flat()].join("\n"));
    return innervate("track", loads, "--tiles", TILES, "--out", `${folder.path}/out.csv`, "--json");
  };
  const together = (await track((frame) => frame / 50)).json();
  for (const apart_s of [0.001, 0.015]) {
    const staggered = (await track((frame, tile) => frame / 50 + tile * apart_s)).json();
    assert.ok(staggered.tracks === 2, JSON.stringify(staggered));
    assert.ok(Math.abs(staggered.rows - together.rows) <= 4, JSON.stringify(staggered));
  }
  assert.match((await track((frame) => 20 * frame)).stderr, /frames are 20 s apart; give times in seconds/);
  const crowd = folder.write("crowd.csv", "t_s,id,x_m,y_m\n0,1,-100,0\n1,1,0,0\n2,1,100,0");
  assert.match((await innervate("rehearse", "ada", "--crowd", crowd)).stderr, /move at 100 m\/s; give metres/);
});
