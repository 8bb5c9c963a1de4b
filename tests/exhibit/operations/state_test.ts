// Stored state that is damaged, outdated, or left behind by an agent's old name.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { VisitorDatabase } from "../../../brain/room/visitors/database.ts";
import { writeDurably } from "../../../core/durable_file.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { Expiry } from "../../../exhibit/operations/supervisor/expiry.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { CALIBRATE, READINGS } from "../../../mqtt/topics/floor.ts";
import { ROOT, scratch } from "../../needs.ts";
import { innervate, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";
import { freePort, until } from "../../support/waiting.ts";

type Room = Awaited<ReturnType<typeof virtualRoom>>;

const tilesOf = async (room: Room) => (await room.ask(READINGS, "floor", {})).tiles;
const gainsOf = async (room: Room) => (await tilesOf(room)).map(({ gain }) => gain);
const GAINS = [1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7];

/** The text of a calibration of `mini` with those gains. */
async function calibrated(room: Room) {
  await room.run(3);
  const tiles = (await tilesOf(room)).map((tile, i) => ({ ...tile, gain: GAINS[i] }));
  await room.ask(CALIBRATE, "floor", { tiles });
  return Deno.readTextFileSync(`${room.state}/floor/calibration.json`);
}

async function calibration() {
  await using room = await virtualRoom("mini", [NOBODY]);
  return await calibrated(room);
}

Deno.test("a calibration that has turned to zeros comes back from its copy, with an alert", async () => {
  await using room = await virtualRoom("mini", [NOBODY]);
  const text = await calibrated(room);
  Deno.writeFileSync(`${room.state}/floor/calibration.json`, new Uint8Array(text.length));
  room.crash("floor");
  await room.run(3);
  assert.deepEqual(await gainsOf(room), GAINS);
  assert.match(room.alerts.get("floor/damaged-calibration")!, /is damaged .*calibration-latest\.json is used/);
  assert.equal(Deno.readTextFileSync(`${room.state}/floor/calibration.json`), text);
  assert.equal(fs.globSync(`${room.state}/floor/calibration.json.damaged-*`).length, 1);
});

Deno.test("the newest nightly backup that is sound stands in for a damaged file", async () => {
  const text = await calibration();
  const stored = {
    "backups/2002-05-12/floor/calibration.json": text.replaceAll('"gain":1.', '"gain":0.'),
    "backups/2002-05-13/floor/calibration.json": text,
    "backups/2002-05-14/floor/calibration.json": text.slice(0, 100),
    "floor/calibration.json": "\0".repeat(500),
  };
  await using room = await virtualRoom("mini", [NOBODY], { stored });
  await room.run(3);
  assert.deepEqual(await gainsOf(room), GAINS);
  assert.match(room.alerts.get("floor/damaged-calibration")!, /2002-05-13/);
});

Deno.test("a calibration that has gone missing comes back from its backup, with an alert", async () => {
  const stored = { "backups/2002-05-13/floor/calibration.json": await calibration() };
  await using room = await virtualRoom("mini", [NOBODY], { stored });
  await room.run(3);
  assert.deepEqual(await gainsOf(room), GAINS);
  assert.match(room.alerts.get("floor/damaged-calibration")!, /is missing/);
});

Deno.test("a host that stands by deletes the visitors, pictures and recordings that it has from when it led", async () => {
  using folder = scratch();
  const clock = new VirtualClock({ start_ms: Date.now() });
  const written = await loadSite("ada", KINDS, [
    "agents.visitors.retention=1min",
    "agents.gazers.pictures={ enabled: true, keep: 1min }",
    `agents.recorder={ host: brain, keep: 1min, folder: "${folder.path}/traffic" }`,
  ]);
  const now = new Date(clock.wall_ms()).toISOString();
  await writeDurably(`${folder.path}/gazers/pictures/${now.replaceAll(":", "")}_a.jpg`, []);
  await writeDurably(`${folder.path}/traffic/ada-${now.replace(/[-:]|\.\d+/g, "")}.mcap`, []);
  fs.mkdirSync(`${folder.path}/visitors`);
  using database = new VisitorDatabase(`${folder.path}/visitors/visitors.sqlite`);
  const visitor = { id: 1, x_m: 0, y_m: 0, speed_m_s: 0, heading_rad: 0, weight_kg: 70, age_s: 0, people: 1 };
  database.add([{ t_ms: clock.wall_ms(), tracks: [visitor] }]);
  await using supervisor = await probe("host-brain", { clock, connect: new LocalBroker(clock).connect, site: written });
  new Expiry(written.agents, folder.path, () => true, supervisor.context);
  const left = () => [database.count(), fs.globSync(`${folder.path}/**/*.{jpg,mcap}`).length];
  await clock.advance(45_000);
  assert.deepEqual(left(), [1, 2]);
  await clock.advance(40_000);
  assert.deepEqual([left(), supervisor.lines], [[0, 0], []]);
});

Deno.test("a calibration that is lost keeps its alert through a restart, until the floor is calibrated", async () => {
  await using room = await virtualRoom("mini", [NOBODY], { stored: { "floor/calibration.json": "" } });
  await room.run(1);
  assert.match(room.alerts.get("floor/damaged-calibration")!, /it has no backup/);
  room.crash("floor");
  await room.run(3);
  assert.match(room.alerts.get("floor/damaged-calibration")!, /nothing has replaced it/);
  await calibrated(room);
  assert.deepEqual([...room.alerts.keys()], []);
});

Deno.test("two tiles that are swapped in the site file after calibration change places, with an alert", async () => {
  const text = await calibration();
  const firstRelease = text.replace(/,"listed":"[\w-]+"/g, "");
  await using upgraded = await virtualRoom("mini", [NOBODY], { stored: { "floor/calibration.json": firstRelease } });
  await upgraded.run(1);
  assert.deepEqual([...upgraded.alerts.keys()], []);
  for (const saved of [text, Deno.readTextFileSync(`${upgraded.state}/floor/calibration.json`)]) {
    const swapped = "agents.floor.boards.a.tiles=[east, centre]";
    await using room = await virtualRoom("mini", [NOBODY, swapped], { stored: { "floor/calibration.json": saved } });
    await room.run(3);
    assert.deepEqual((await tilesOf(room)).slice(0, 3).map(({ tile }) => tile), ["east", "centre", "north-east"]);
    assert.deepEqual(await gainsOf(room), GAINS);
    assert.match(room.alerts.get("floor/calibration")!, /has moved east, centre on the cable/);
  }
});

Deno.test("a site file that is corrected to the order that the wizard found raises no alert", async () => {
  const found = (await calibration()).replace(/"tile":"(centre|east)"/g, (_, name) => (
    `"tile":"${name === "east" ? "centre" : "east"}"`
  ));
  const corrected = "agents.floor.boards.a.tiles=[east, centre]";
  await using room = await virtualRoom("mini", [NOBODY, corrected], { stored: { "floor/calibration.json": found } });
  await room.run(3);
  assert.deepEqual([(await tilesOf(room))[0].tile, [...room.alerts.keys()]], ["east", []]);
});

Deno.test("a robot's calibration of another model, and a renamed head's, each raise an alert", async () => {
  const sample = (path: string) => Deno.readTextFileSync(join(ROOT, "tests/stored/v1", path));
  const robot = sample("robot/calibration.json").replace('"khepera"', '"koala"');
  await using box = await virtualRoom("khepera", [], { stored: { "robot/calibration.json": robot } });
  await box.run(1);
  assert.match(box.alerts.get("robot/calibration")!, /of another robot \(koala\)/);
  const lights = sample("lights/calibration.json").replaceAll("finger-", "beam-");
  await using hall = await virtualRoom("ada", [NOBODY], { stored: { "lights/calibration.json": lights } });
  await hall.run(0.1);
  assert.match(hall.alerts.get("lights/calibration")!, /is of beam-1.* now has finger-1/);
});

Deno.test("learning that was for another design raises an alert", async () => {
  await using room = await virtualRoom("khepera", [], { stored: { "avoidance/checkpoint-other.bin": "" } });
  await room.run(0.1);
  assert.match(room.alerts.get("avoidance/outdated-checkpoint")!, /kept in checkpoint-other\.bin/);
});

Deno.test("a visitor store that has been emptied raises an alert", async () => {
  await using room = await virtualRoom("mini", [NOBODY], { stored: { "visitors/visitors.sqlite": "" } });
  await room.run(0.1);
  assert.match(room.alerts.get("visitors/damaged-visitors")!, /was empty/);
});

/** `up` on a site of one host, and a watcher of its alerts. */
async function up(folder: ReturnType<typeof scratch>, rest: object) {
  const stack = new AsyncDisposableStack();
  const port = freePort();
  const broker = { url: `mqtt://127.0.0.1:${port}`, embedded_on: "local" };
  const site = folder.write("site.yaml", JSON.stringify({ version: 1, site: "lab", broker, ...rest }));
  await stack.use(startInnervate(["up", site, "--state", `${folder.path}/state`, "--json"])).ready();
  const operator = stack.use(await probe("operator", onPort(port)));
  return { site, operator, ...operator.watch(), [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

Deno.test("half a checkpoint does not end `up`: its agent resumes from last night's, under its own permissions", async () => {
  using folder = scratch();
  const whole = Deno.readFileSync(join(ROOT, "tests/stored/v1/avoidance/checkpoint-maps.bin"));
  const half = whole.subarray(0, whole.length / 2);
  await writeDurably(`${folder.path}/state/backups/2020-01-01/avoidance/checkpoint-maps.bin`, [whole]);
  await writeDurably(`${folder.path}/state/avoidance/checkpoint-maps.bin`, [half]);
  await using host = await up(folder, { agents: { robot: { model: "khepera", link: "twin" }, avoidance: {} } });
  const alert = await until("the alert", () => host.alerts.get("avoidance/damaged-checkpoint-maps"));
  assert.match(alert, /cut short.*2020-01-01\/avoidance\/checkpoint-maps\.bin is used/);
  assert.deepEqual(Deno.readFileSync(fs.globSync(`${folder.path}/state/avoidance/*.damaged-*`)[0]), half);
});

Deno.test("a renamed agent's state raises an alert, and `adopt` hands it over or sets it aside", async () => {
  using folder = scratch();
  const tiles = [{ tile: "0", chain: "main", position: 0, gain: 1.25 }];
  await writeDurably(`${folder.path}/state/floor/calibration.json`, [JSON.stringify({ version: 1, data: tiles })]);
  await writeDurably(`${folder.path}/state/group/cues.json`, ["{}"]);
  await using host = await up(folder, {
    floor: { grid: { columns: 1, rows: 1 } },
    agents: { ground: { kind: "floor", rings: { main: { link: "twin", tiles: "0" } } } },
  });
  const gain = async () => (await host.operator.insist(READINGS, "ground", {})).tiles[0].gain;
  assert.match(
    await until("the alert", () => host.alerts.get("host-local/orphaned-floor")),
    /ground had nothing stored.*innervate adopt \S+ floor NEW-NAME --host local/,
  );
  assert.equal(await gain(), 1);
  const mistyped = await innervate("adopt", host.site, "flor", "ground");
  assert.match(mistyped.stderr, /no state of "flor" to hand over; did you mean "floor"/);
  const adopted = await innervate("adopt", host.site, "floor", "ground");
  assert.match(adopted.stdout, /^ground now has the state of floor\./, adopted.stderr);
  assert.equal(await gain(), 1.25);
  const { set_aside } = (await innervate("adopt", host.site, "group", "--set-aside", "--json")).json();
  assert.equal(Deno.readTextFileSync(`${set_aside}/cues.json`), "{}");
  await until("the alerts to end", () => ![...host.alerts.keys()].some((id) => id.includes("orphaned")));
});
