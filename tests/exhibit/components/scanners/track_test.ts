// `innervate track --scanners`, on public recordings and on tables as people save them.
import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { Random } from "../../../../core/random.ts";
import { readTable } from "../../../../core/table.ts";
import { trackScans } from "../../../../exhibit/components/scanners/recording.ts";
import { readScanners } from "../../../../exhibit/components/scanners/scan_tables.ts";
import { Milling, scan, STUDIO } from "../../../brain/room/legs/scenes.ts";
import { score } from "../../../brain/room/tracking/score.ts";
import { scratch, testWithData } from "../../../needs.ts";
import { holds, mistyped, readOrRefused } from "../../../parsers/arbitraries.ts";
import { innervate } from "../../../support/cli.ts";

const PLACES = { t_s: "number", id: "name", x_m: "number", y_m: "number" } as const;
const TABLE = "file,x_m,y_m,yaw_deg\na.csv,0,-2.6,90\n";
const SCANS = "t_s,-0.01,0,0.01\n0,1200,1210,0\n0.1,1200,1215,900\n";

async function read(scans: string, table = TABLE) {
  using folder = scratch();
  folder.write("a.csv", scans);
  const scanners = await readScanners(folder.write("scanners.csv", table));
  return scanners.map(({ pose, angles_deg, scans }) => ({ pose, angles_deg, scans }));
}

async function leigh(data: string, name: string) {
  using folder = scratch();
  return await readScanners(folder.write("t.csv", `file,x_m,y_m,yaw_deg\n${data}/lidar/leigh/${name}.scans.csv,0,0,0`));
}

for (const name of ["zara02", "posters"]) {
  testWithData(`the walks of ${name} are followed from four scanners`, async (data) => {
    const tracks = [...trackScans(await readScanners(`${data}/lidar/computed/${name}.scanners.csv`))];
    const figures = score(await readTable(`${data}/lidar/computed/${name}.truth.csv`, PLACES), tracks);
    console.log(figures);
    assert.ok(figures.f1 >= 0.9);
    assert.ok(figures.count_error <= 0.5);
    assert.ok(figures.position_error_m <= 0.08);
  });
}

testWithData("three real people who cross again and again are three tracks", async (data) => {
  const scanners = await leigh(data, "demo");
  const tracks = [...trackScans(scanners)];
  const bySample = Map.groupBy(tracks, ({ t_s }) => Math.round(10 * t_s));
  const counts = scanners[0].scans.filter(({ t_s }) => t_s >= 10).map(({ t_s }) => bySample.get(Math.round(10 * t_s)));
  const three = counts.filter((rows) => rows?.length === 3).length / counts.length;
  const ids = new Set(tracks.map(({ id }) => id)).size;
  console.log({ three, ids });
  assert.ok(three >= 0.9);
  assert.ok(ids <= 8);
});

testWithData("in real clutter, the legs that the makers' tool found have a track", async (data) => {
  const tracks = [...trackScans(await leigh(data, "positive_3"))];
  const legs = await readTable(`${data}/lidar/leigh/positive_3.legs.csv`, {
    t_s: "number",
    x_m: "number",
    y_m: "number",
  });
  const recall = legs.filter((leg) =>
    tracks.some(({ t_s, x_m, y_m }) =>
      Math.abs(t_s - leg.t_s) <= 0.06 && Math.hypot(x_m - leg.x_m, y_m - leg.y_m) < 0.66
    )
  ).length / legs.length;
  console.log({
    recall,
    ids: new Set(tracks.map(({ id }) =>
      id
    )).size,
  });
  assert.ok(recall >= 0.9);
});

Deno.test("the command writes the tracks of a table of scanners, and never over one of its scans", async () => {
  const random = new Random(1);
  const rig = { ...STUDIO, step_deg: 0.5, black: 0, empty_s: 2 };
  const { scanners: [{ angles_deg, scans }], truth } = scan(rig, new Milling(random, 1, [4, 3], 0), random, 12);
  using folder = scratch();
  const file = folder.write(
    "a.csv",
    [
      ["t_s", ...angles_deg.map((angle_deg) => (angle_deg * Math.PI / 180).toFixed(5))],
      ...scans.map(({ t_s, ranges_m }) => [t_s, ...Array.from(ranges_m, (range_m) => Math.round(1000 * range_m))]),
    ].join("\n"),
  );
  const table = folder.write("scanners.csv", TABLE);
  const out = join(folder.path, "tracks.csv");
  assert.equal((await innervate("track", "--scanners", table, "--out", out, "--json")).json().tracks, 1);
  assert.ok(score(truth, await readTable(out, PLACES)).f1 > 0.9);
  assert.match((await innervate("track", "--scanners", table, "--out", file)).stderr, /overwrite an input/);
  assert.equal((await innervate("track", "--out", out)).code, 2);
});

Deno.test("scans read the same however they are saved", async () => {
  const clean = await read(SCANS);
  assert.deepEqual([...clean[0].scans[1].ranges_m], [1.2, 1.215, 0.9].map(Math.fround));
  for (
    const text of [
      "Hall, Tuesday\r\n\r\nT (s);-0,01;0;0,01\r\n0;1200;1210;0\r\n0,1;1200;1215;900\r\n;;;\r\n",
      "0.01\t0\t-0.01\tt_s\nnan\t1210\t1200\t0\n900\t1215\t1200\t0.1\n",
      "t_s,-0.01,0,0.01\n0,1200.0,1210,\nt_s,-0.01,0,0.01\n0.1,1200,1215,900\n",
    ]
  ) assert.deepEqual(await read(text), clean);
});

Deno.test("what is wrong with a table gets its file, line and cause", async () => {
  const refusals: [scans: string, table: string, message: RegExp][] = [
    [SCANS.replace("1215", "far"), TABLE, /a\.csv:3: .far. in column 3 is not a number/],
    [SCANS.replace("1215", "-4"), TABLE, /a\.csv:3: -4 is not a range/],
    [SCANS.replace(",900", ""), TABLE, /a\.csv:3: has 3 cells, and the header has 4/],
    [SCANS.replace("-0.01,0,0.01", "-90,0,90"), TABLE, /a\.csv:1: .*radians/],
    [SCANS.replace("0.1,", "100,"), TABLE, /a\.csv.*give times in seconds/],
    ["t_s,0,0.01\n0,1.25,1.5\n", TABLE, /a\.csv: .*millimetres/],
    [`t_s${",0".repeat(9000)}\n`, TABLE, /a\.csv:1: passes the limit of 8193 columns/],
    [SCANS, `${TABLE}a.csv,1,1,0\n`, /scanners\.csv:3: .*line 2 already/],
    [SCANS, TABLE.replace("a.csv", "b.csv"), /b\.csv: cannot read it/],
  ];
  for (const [scans, table, message] of refusals) await assert.rejects(read(scans, table), { message });
});

Deno.test("a mistyped table of scans is read or refused, and what is read can be tracked", async () => {
  await holds([mistyped(SCANS), fc.constant(TABLE)], async (scans, table) => {
    const scanners = await readOrRefused(() => read(scans, table));
    assert.deepEqual([...trackScans(scanners ?? [])], []);
  }, 100);
});

Deno.test("the command warns of tables that can be tracked but are probably mistaken", async () => {
  const scansOf = (range: number, first_s = 0, count = 30) =>
    ["t_s,0,0.01", ...Array.from({ length: count }, (_, i) => `${first_s + i / 10},${range},${range}`)].join("\n");
  const cases: [scans: string, stderr: RegExp][] = [
    [scansOf(5500, 1), /^$/],
    [scansOf(550), /b\.csv has no range beyond 0\.55 m; .*millimetres/],
    [scansOf(0), /b\.csv has no return/],
    [scansOf(5500, 0, 10), /b\.csv lasts less than 2 s/],
    [scansOf(5500, 5000), /b\.csv shares no time with another table/],
  ];
  for (const [scans, stderr] of cases) {
    using folder = scratch();
    folder.write("a.csv", scansOf(5500));
    folder.write("b.csv", scans);
    const table = folder.write("scanners.csv", `${TABLE}b.csv,1,1,0\n`);
    const result = await innervate("track", "--scanners", table, "--out", join(folder.path, "tracks.csv"));
    assert.equal(result.code, 0);
    assert.match(result.stderr, stderr);
  }
});
