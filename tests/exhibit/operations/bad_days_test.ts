// One bad thing at a time, on simulated disks and clocks.
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Recording } from "../../../exhibit/recording/recording.ts";
import { SET_OPENING } from "../../../mqtt/topics/hours.ts";
import type { DiskFile } from "../../system/faults/disk.ts";
import { mount } from "../../system/faults/mounts.ts";
import { type Venue, venue } from "../../system/faults/venue.ts";

const DAY_MS = 86_400_000;

/** The standby stays off. */
async function running() {
  const site = await venue();
  await restart(site);
  return site;
}

async function restart(site: Venue, { off_days = 0, error_ms = 0, seconds = 15 } = {}) {
  for (const pc of site.pcs) pc.cut();
  await site.run(86_400 * off_days);
  for (const pc of [site.edge, site.brain]) {
    pc.error_ms = error_ms;
    await pc.boot();
  }
  await site.run(seconds);
}

/** Whether the edge drives its outputs at any moment of some work. */
async function drives(site: Venue, work: () => Promise<unknown> = () => site.run(1)) {
  let isDriving = false;
  site.seen.driving = () => isDriving = true;
  await work();
  return isDriving;
}

const close = (site: Venue, for_s = 86_400) => site.ask(SET_OPENING, "hours", { to: "closed", for_s });
const recordings = ({ edge }: Venue) => edge.disk.files("/recordings/all").map(([name]) => name);
function visitors({ database }: Venue) {
  using reader = new DatabaseSync(database, { readOnly: true });
  return reader.prepare("SELECT track FROM visitors").all().map(({ track }) => track);
}

Deno.test("a closure that is given on a full disk holds through a power cut while it is still full", async () => {
  await using site = await running();
  site.brain.setDisk("full");
  assert.equal((await close(site))!.unsaved, undefined);
  assert.equal(await drives(site, () => restart(site)), false);
});

Deno.test("a closure that the disk refuses says so, and is stored as soon as it can be", async () => {
  await using site = await running();
  site.brain.setDisk("read-only");
  assert.match((await close(site))!.unsaved!, /the disk is read-only/);
  site.brain.setDisk("sound");
  await site.run(3);
  assert.equal(await drives(site, () => restart(site)), false);
});

Deno.test("a closure that no disk has kept outlasts its agent, for as long as the broker runs", async () => {
  await using site = await running();
  site.brain.setDisk("read-only");
  await close(site);
  site.brain.cut();
  await site.brain.boot();
  assert.equal(await drives(site, () => site.run(15)), false);
  await site.ask(SET_OPENING, "hours", { to: "calendar" });
  assert.equal(await drives(site), true);
});

Deno.test("a closure whose file has turned to zeros, or has gone, comes back from its second copy", async () => {
  await using site = await running();
  await close(site);
  const { disk } = site.brain;
  const file = () => disk.get("/hours/override.json") as DiskFile;
  for (const harm of [() => file().bytes.fill(0), () => disk.remove("/hours/override.json")]) {
    site.brain.cut();
    harm();
    disk.sync(disk.get("/hours"));
    assert.equal(await drives(site, () => restart(site)), false);
    assert.match((await site.alerts()).get("hours/damaged-override")!, /override-latest\.json is used/);
  }
});

Deno.test("a closure outlasts steps of the clock and boots by a wrong one, and ends when its time is up", async () => {
  await using site = await running();
  await close(site, 2 * 86_400);
  const hasDriven = await drives(site, async () => {
    await restart(site);
    for (const days of [10, 0, -10, 0]) {
      site.brain.error_ms = days * DAY_MS;
      await site.run(40);
    }
    await restart(site, { error_ms: 10 * DAY_MS });
    assert.match((await site.alerts()).get("hours/clock")!, /leapt 10 days ahead\. The room stays closed/);
    await restart(site, { off_days: 1, error_ms: -site.clock.wall_ms() - DAY_MS });
    await restart(site, { off_days: 0.9 });
  });
  assert.equal(hasDriven, false);
  assert.equal(await drives(site, () => restart(site, { off_days: 0.2 })), true);
});

Deno.test("a clock that has lost its battery keeps the room closed, until it is set or an operator vouches for it", async () => {
  await using site = await running();
  assert.equal(await drives(site, () => restart(site, { error_ms: -site.clock.wall_ms() })), false);
  assert.match((await site.alerts()).get("hours/clock")!, /says that it is 1970/);
  site.brain.error_ms = 0;
  assert.equal(await drives(site, () => site.run(2)), true);
  const error_ms = Date.UTC(2015, 0) - site.clock.wall_ms();
  assert.equal(await drives(site, () => restart(site, { error_ms })), false);
  await site.ask(SET_OPENING, "hours", { to: "calendar" });
  assert.equal(await drives(site), true);
});

Deno.test("a start 360 days ahead deletes nothing and spoils no uptime, and each agent says why", async () => {
  await using site = await running();
  await site.run(60);
  const before = { recordings: recordings(site), visitors: visitors(site) };
  await restart(site, { error_ms: 360 * DAY_MS, seconds: 700 });
  const alerts = await site.alerts();
  for (const agent of ["recorder", "visitors", "host-edge"]) {
    assert.match(alerts.get(`${agent}/clock`)!, /has leapt 360 days ahead/);
  }
  await restart(site, { seconds: 70 });
  assert.deepEqual([...(await site.alerts()).keys()].filter((id) => id.endsWith("/clock")), []);
  assert.partialDeepStrictEqual({ recordings: recordings(site).sort(), visitors: visitors(site) }, before);
  const { days } = site.stored(site.brain, "/watch/uptime.json");
  assert.ok(days.every(({ due_s, working_s }: Record<string, number>) => due_s < 900 && working_s > 0.9 * due_s));
});

Deno.test("what is 30 days old goes, whatever the clock said when it was made", async () => {
  await using site = await running();
  await restart(site, { error_ms: 360 * DAY_MS });
  await restart(site, { error_ms: -site.clock.wall_ms() });
  await restart(site);
  const old = { recordings: recordings(site), visitors: visitors(site) };
  const left = () => [
    old.recordings.filter((name) => recordings(site).includes(name)).length,
    new Set(old.visitors).intersection(new Set(visitors(site))).size,
  ];
  for (let visit = 0; visit < 4; visit++) await restart(site, { off_days: 6.5, seconds: 610 });
  assert.deepEqual(left(), [old.recordings.length, old.visitors.length]);
  await restart(site, { off_days: 6.5, seconds: 620 });
  assert.deepEqual(left(), [0, 0]);
});

Deno.test("a clock that leaps and comes back hides nothing from a reader of the whole folder", async () => {
  await using site = await running();
  for (const days of [360, 0]) {
    site.brain.error_ms = days * DAY_MS;
    await site.run(25.5);
  }
  using disk = mount(site.edge.disk);
  const events = [...new Recording([`${disk.path}/recordings/all`]).entries()]
    .filter(({ address }) => address.channel === "interaction");
  assert.ok(events.length >= site.seen.sent_ms.length - 4, `${events.length} of ${site.seen.sent_ms.length}`);
});

Deno.test("a full disk leaves no empty recordings behind", async () => {
  await using site = await running();
  site.edge.setDisk("full");
  await site.run(100);
  assert.match((await site.alerts()).get("recorder/cannot-record")!, /the disk is full/);
  assert.deepEqual(site.edge.disk.files("/recordings/all").filter(([, { bytes }]) => bytes.length === 0), []);
  assert.equal(recordings(site).length, 1);
});

Deno.test("a host starts from a read-only disk whose boots.json is empty, and says what is wrong", async () => {
  await using site = await running();
  site.brain.cut();
  (site.brain.disk.get("/host-brain/boots.json") as DiskFile).bytes = new Uint8Array() as never;
  site.brain.setDisk("read-only");
  await site.brain.boot();
  await site.run(15);
  assert.deepEqual([site.seen.failures, await drives(site)], [[], true]);
  const alerts = await site.alerts();
  assert.match(alerts.get("host-brain/damaged-boots")!, /boots\.json is damaged \(it is empty\)/);
  assert.match(alerts.get("host-brain/cannot-save-boots")!, /read-only/);
});
