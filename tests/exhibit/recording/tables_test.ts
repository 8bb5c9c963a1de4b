import assert from "node:assert/strict";
import { join } from "node:path";
import { encode } from "../../../mqtt/payload.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { PYTHON, scratch, testWith } from "../../needs.ts";
import { innervate, launch } from "../../support/cli.ts";
import { MINI, START_MS, visitor, writeTape } from "./tapes.ts";

const READ =
  "import csv, json, sys; print(json.dumps(list(csv.DictReader(open(sys.argv[1], encoding='utf-8-sig', newline='')))))";

testWith(
  ["zoneinfo"],
  "Python reads the exported tables, where numbers are numbers and formulas are text",
  async () => {
    using folder = scratch();
    const formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "\n=1"];
    const load = { tiles: Uint16Array.of(MINI.floor!.named("west")!), kg: Float32Array.of(71.5) };
    const file = await writeTape(join(folder.path, "a.mcap"), [
      [0, "floor/load", encode(LOAD, load, { seq: 1, t_ms: START_MS })],
      [1.5, "tracker/tracks", { tracks: [visitor(1, -0.5, 0.25), visitor(2, 0, 0)], explained: 1 }],
      [2, "tracker/tracks", Uint8Array.of(0xff, 0xfe)],
      ...formulas.map((kind) => [3, "play/interaction", { kind, weight: -1 }] as [number, string, object]),
      [4, "play/interaction", { kind: 'é, "ü"\nß', "=cmd": 1 }],
      [5, "homie/5/mini--floor/$alert/odd", "=HYPERLINK()"],
    ]);
    const out = join(folder.path, "tables");
    const result = await innervate("export", file, "--out", out, "--topics", "load,tracks,interaction", "--json");
    assert.equal(result.json().left_out, 1);
    const table = async (name: string) => (await launch(PYTHON, ["-c", READ, join(out, `${name}.csv`)]).done).json();
    const time = "2027-05-15 11:00:00.000";
    assert.deepEqual(await table("load"), [{ time, t_s: "0", agent: "floor", tile: "west", load_kg: "71.5" }]);
    assert.deepEqual(
      (await table("tracks")).map(({ t_s, id, x_m, y_m }: Record<string, string>) => [t_s, id, x_m, y_m]),
      [["1.5", "1", "-0.5", "0.25"], ["1.5", "2", "0", "0"]],
    );
    const rows: Record<string, string>[] = await table("interaction");
    assert.deepEqual(rows.map(({ kind }) => kind), [...formulas.map((text) => `'${text}`), 'é, "ü"\nß']);
    assert.deepEqual([rows[0].weight, rows.at(-1)!["'=cmd"]], ["-1", "1"]);
    assert.equal((await table("homie.alerts"))[0].text, "'=HYPERLINK()");
  },
);
