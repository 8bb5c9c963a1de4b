import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { writeDurably } from "../../../core/durable_file.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { logFiles, unflooded } from "../../../exhibit/operations/supervisor/log_files.ts";
import { keepUp } from "../../../exhibit/operations/supervisor/upkeep.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { scratch } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { probe } from "../../support/probe.ts";

Deno.test("when the disk fills during a save, the old file survives, and one alert says so", async () => {
  using disk = scratch();
  const script = 'mount -t tmpfs -o size=64k tmpfs "$1" && exec "$2" run --quiet --allow-all "$3" "$1"';
  const args = [disk.path, Deno.execPath(), `${import.meta.dirname}/full_disk.ts`];
  const { code, stderr, json } = await launch("unshare", ["-rm", "sh", "-c", script, "sh", ...args]).done;
  assert.equal(code, 0, stderr);
  const { lines, ...rest } = json();
  assert.deepEqual(rest, { kept: "old", files: ["cues.json"], afterwards: "new" });
  assert.equal(lines.length, 1);
  assert.match(lines[0], /The cues would be lost in a restart: .*(disk is full|no space)/i);
});

Deno.test("a fault that repeats 100,000 times leaves capped logs that say how much was left out", async () => {
  using state = scratch();
  const clock = new VirtualClock();
  const log = unflooded(logFiles(state.path, "edge", 1, clock), clock);
  for (let minute = 0; minute < 100; minute++) {
    for (let i = 0; i < 1000; i++) log("error", "floor", `fault ${minute}.${i} ${"x".repeat(200)}`);
    log("info", "lights", `still heard in minute ${minute}`);
    await clock.advance(60_001);
  }
  const files = fs.readdirSync(join(state.path, "logs")).reverse();
  const text = files.map((name) => fs.readFileSync(join(state.path, "logs", name), "utf8")).join("");
  assert.ok(text.length > 0.75e6, `${text.length} bytes`);
  assert.ok(text.length <= 1e6, `${text.length} bytes`);
  const entries = text.trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(entries.slice(-2).map(({ time: _, ...entry }) => entry), [
    { level: "info", host: "edge", source: "lights", message: "still heard in minute 99" },
    { level: "warn", host: "edge", source: "floor", message: "900 more lines in the last minute were left out" },
  ]);
});

Deno.test("state is backed up every night, and the oldest backups and recordings go", async () => {
  using state = scratch();
  const at = (...names: string[]) => join(state.path, ...names);
  await writeDurably(at("visitors/visitors.sqlite"), ["paths"]);
  await writeDurably(at("group/cues.json"), ["0"]);
  for (const [age, name] of ["c.mid", "b.mid", "a.mid"].entries()) {
    await writeDurably(at("recordings/music", name), [new Uint8Array(400_000)]);
    fs.utimesSync(at("recordings/music", name), 1000 - age, 1000 - age);
  }
  const clock = new VirtualClock();
  await using supervisor = await probe("host-brain", { clock, connect: new LocalBroker(clock).connect });
  const host = { name: "brain", backups: 2, recordings_mb: 1 } as never;
  keepUp({ host, state: state.path, agents: ["group", "visitors"], time_zone: "UTC" }, supervisor.context);
  // Until just before the hour of the next backup.
  await clock.advance((86_400_000 + 3.9 * 3_600_000 - clock.wall_ms() % 86_400_000) % 86_400_000);
  const days: string[] = [];
  for (let night = 1; night <= 3; night++) {
    await writeDurably(at("group/cues.json"), [`${night}`]);
    days.push(new Date(clock.wall_ms()).toISOString().slice(0, 10));
    await clock.advance(night < 3 ? 86_400_000 : 3_600_000);
  }
  const kept = fs.readdirSync(at("backups"), { recursive: true }).filter((name) => name.includes(".")).sort();
  assert.deepEqual(kept, days.slice(1).map((day) => `${day}/group/cues.json`));
  assert.deepEqual(kept.map((name) => fs.readFileSync(at("backups", `${name}`), "utf8")), ["2", "3"]);
  assert.deepEqual(fs.readdirSync(at("recordings/music")).sort(), ["b.mid", "c.mid"]);
});

Deno.test("backups that are dated in the future push out no real one", async () => {
  using state = scratch();
  const real = ["2002-05-13", "2002-05-14"];
  const future = ["2003-05-08", "2003-05-09", "2003-05-10"];
  for (const day of ["2002-05-12", ...real, ...future]) await writeDurably(`${state.path}/backups/${day}/a/b.json`, []);
  await writeDurably(`${state.path}/a/b.json`, ["0"]);
  const clock = new VirtualClock();
  await using supervisor = await probe("host-brain", { clock, connect: new LocalBroker(clock).connect });
  const host = { name: "brain", backups: 3, recordings_mb: 1 } as never;
  await keepUp({ host, state: state.path, agents: ["a"], time_zone: "UTC" }, supervisor.context);
  await clock.advance(1000);
  assert.deepEqual(fs.readdirSync(`${state.path}/backups`).sort(), [...real, "2002-05-15", ...future]);
});
