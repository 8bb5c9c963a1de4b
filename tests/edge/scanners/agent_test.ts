// The built-in gallery on its twin, from the scanners' bytes to tracks and alerts.
import assert from "node:assert/strict";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { HANDLE_SCANNER, PLACE_SCANNERS, RELEARN, RETURNS, type ScannerFault } from "../../../mqtt/topics/scanners.ts";
import { HEALTH } from "../../../mqtt/topics/system.ts";
import { PRESS } from "../../../mqtt/topics/twin.ts";
import { blocksOf } from "../../docs/reader.ts";
import { scratch } from "../../needs.ts";
import { NOBODY, virtualRoom } from "../../support/room.ts";

const SITE = blocksOf("scanners.md")[0].code;

/** The manual's site, with only the agents that sense. */
async function gallery(overrides: string[] = [NOBODY], options: Parameters<typeof virtualRoom>[2] = {}) {
  using folder = scratch();
  folder.write(
    "site.yaml",
    SITE.replace(/link: "?serial:[^,"\s]+"?/g, "link: twin").replace(/ {2}calibration:[^]*/, "  twin:\n"),
  );
  const room = await virtualRoom(folder.path, overrides, options);
  const handle = (scanner: string, fault?: ScannerFault) => room.ask(HANDLE_SCANNER, "twin", { scanner, fault });
  const stand = (x_m: number, y_m: number) =>
    room.clock.every(
      500,
      () => room.watcher.bus.request(PRESS, "twin", { presser: "a", x_m, y_m, kg: 70 }).catch(() => {}),
    );
  return { ...room, handle, stand };
}

Deno.test("scanners that have not been calibrated count a group as it comes in, and raise no alert", async () => {
  await using room = await gallery(["agents.twin.group_size=5", "agents.twin.wheelchair_share=0"]);
  const frames = room.watcher.collect(TRACKS);
  await room.run(25);
  assert.equal(room.latest.tracks.length, 5);
  assert.ok(room.latest.tracks.every(({ weighed, weight_kg }) => weighed === false && weight_kg === 70));
  assert.ok(new Set(frames.flatMap(({ tracks }) => tracks.map(({ id }) => id))).size <= 7);
  assert.deepEqual(room.raised, []);
});

Deno.test("only a visitor's legs go on the bus, and they are seen at once after a restart", async () => {
  await using room = await gallery([NOBODY, "agents.twin.mounting_error=0"]);
  await room.run(6);
  const returns = room.watcher.collect(RETURNS);
  await room.run(1);
  assert.ok(returns.length >= 14);
  assert.deepEqual(returns.flatMap(({ ranges_m }) => ranges_m), []);
  const leave = room.stand(1, -0.5);
  await room.run(2);
  const [{ x_m, y_m }] = room.latest.tracks;
  assert.ok(Math.hypot(x_m - 1, y_m + 0.5) < 0.05);
  room.crash("scanners");
  await room.run(14);
  assert.equal(room.latest.tracks.length, 1);
  await room.ask(RELEARN, "scanners", {});
  await room.run(6);
  assert.deepEqual(room.latest.tracks, []);
  leave();
});

Deno.test("a stopped, blocked or knocked scanner raises an alert that says so, until it is mended", async () => {
  await using room = await gallery();
  await room.run(12);
  for (
    const [fault, words] of [["stopped", /has stopped/], ["blocked", /is blocked/], [
      "knocked",
      /has been moved/,
    ]] as const
  ) {
    for (const name of ["west", "east"]) await room.handle(name, fault);
    await room.run(7);
    for (const name of ["west", "east"]) assert.match(room.alerts.get(`scanners/scanner-${name}`) ?? "", words);
    assert.deepEqual(room.latest.tracks, []);
    for (const name of ["west", "east"]) await room.handle(name, "none");
    await room.run(5);
    assert.deepEqual([...room.alerts], []);
  }
});

Deno.test("a knocked scanner doubles nobody, and a new pose ends its alert", async () => {
  await using room = await gallery();
  await room.run(12);
  const pose = await room.handle("west", "knocked");
  await room.run(5);
  room.stand(2, -1);
  await room.run(4);
  assert.equal(room.latest.tracks.length, 1);
  await room.ask(PLACE_SCANNERS, "scanners", { scanners: [{ name: "west", pose }] });
  const returns = room.watcher.collect(RETURNS);
  await room.run(4);
  assert.deepEqual([...room.alerts], []);
  assert.deepEqual(returns.findLast(({ scanner }) => scanner === "west")!.pose, pose);
  assert.equal(room.latest.tracks.length, 1);
});

Deno.test("garbage is counted and stops nothing, and an RPLIDAR that has stopped itself is reset", async () => {
  await using room = await gallery();
  const reports = room.watcher.collect(HEALTH);
  await room.run(4);
  for (const name of ["west", "east"]) await room.handle(name, "garbled");
  room.stand(0, 0);
  await room.run(12);
  assert.equal(room.latest.tracks.length, 1);
  const figures = reports.flatMap(({ figures }) => figures);
  for (const name of ["west", "east"]) assert.ok(figures.findLast((it) => it.name === `dropped-${name}`)!.value > 0);
  assert.deepEqual(room.raised, []);

  await room.handle("east", "unhealthy");
  await room.run(7);
  assert.deepEqual([[...new Set(room.raised)], [...room.alerts]], [["scanners/scanner-east"], []]);
});

Deno.test("a site is refused if two scanners share a link, or if its tracker wants a floor that it lacks", async () => {
  using folder = scratch();
  folder.write("site.yaml", SITE.replace("ttyUSB1", "ttyUSB0").replace("  tracker:", "  tracker: { from: floor }"));
  await assert.rejects(loadSite(folder.path, KINDS, []), /site.yaml:\d+: .*east.link: is the link of west already/);
  await assert.rejects(loadSite(folder.path, KINDS, []), /tracker.from: needs a floor section/);
});
