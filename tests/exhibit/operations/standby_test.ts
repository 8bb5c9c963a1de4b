// A brain and its standby, on simulated disks.
import assert from "node:assert/strict";
import { SET_OPENING } from "../../../mqtt/topics/hours.ts";
import { ADD_NOTE } from "../../../mqtt/topics/watch.ts";
import { Disk, type DiskFile } from "../../system/faults/disk.ts";
import type { Pc } from "../../system/faults/pc.ts";
import { LEARN, type Venue, venue } from "../../system/faults/venue.ts";

/** The brain leads, and both hosts have lesson 1 and its note. */
async function pair() {
  const site = await venue();
  for (const pc of site.pcs) await pc.boot();
  await site.run(12);
  await teach(site, 1);
  await site.run(3);
  return site;
}

async function teach(site: Venue, lesson: number) {
  assert.ok(await site.ask(LEARN, "learner", { lesson }));
  assert.ok(await site.ask(ADD_NOTE, "watch", { text: `${lesson}` }));
}

async function boot(site: Venue, pc: Pc, seconds = 12) {
  await pc.boot();
  await site.run(seconds);
}

/** The lessons and the notes on the brain, which must be the same on the standby. */
function held({ brain, spare, stored }: Venue) {
  const [ours, theirs] = [brain, spare].map((pc) => ({
    lessons: stored(pc, "/learner/lessons.json"),
    notes: stored(pc, "/watch/logbook.json").filter(({ kind }: { kind: string }) => kind === "note")
      .map(({ text }: { text: string }) => Number(text)).sort(),
  }));
  assert.deepEqual(theirs, ours);
  return ours;
}

const setAside = (pc: Pc) => pc.disk.files("/learner/set-aside").map(([, { bytes }]) => JSON.parse(`${bytes}`).data);

/** The standby leads alone and is given lesson 2, and then the brain comes back alone. */
async function eachAlone(site: Venue) {
  site.brain.cut();
  await site.run(5);
  await teach(site, 2);
  site.spare.cut();
  await boot(site, site.brain);
}

Deno.test("what a standby was told while it led outlasts a brain that comes back before it", async () => {
  await using site = await pair();
  await eachAlone(site);
  await boot(site, site.spare);
  assert.deepEqual(held(site), { lessons: [1, 2], notes: [1, 2] });
  assert.deepEqual(await site.ask(LEARN, "learner", { lesson: 3 }), { lessons: [1, 2, 3] });
});

Deno.test("where both have changed a file, the later lead's is used, the other is kept, and notes are merged", async () => {
  await using site = await pair();
  await eachAlone(site);
  await teach(site, 3);
  await boot(site, site.spare);
  assert.deepEqual(held(site), { lessons: [1, 2], notes: [1, 2, 3] });
  assert.deepEqual(setAside(site.brain), [[1, 3]]);
  assert.match((await site.alerts()).get("host-brain/diverged")!, /each run alone/);
});

Deno.test("a brain that has run alone for hours does not go back to what its standby had", async () => {
  await using site = await pair();
  await eachAlone(site);
  await teach(site, 3);
  await site.run(3800);
  await boot(site, site.spare);
  assert.deepEqual(held(site), { lessons: [1, 3], notes: [1, 2, 3] });
  assert.deepEqual([site.brain, site.spare].map(setAside), [[[1, 2]], [[1, 2]]]);
});

Deno.test("a brain with a blank disk takes its standby's files", async () => {
  await using site = await pair();
  for (const pc of [site.brain, site.spare]) pc.cut();
  site.brain.disk = new Disk(() => site.brain.wall_ms());
  await boot(site, site.brain, 30);
  await teach(site, 2);
  await boot(site, site.spare);
  assert.deepEqual(held(site), { lessons: [1], notes: [1, 2] });
  assert.deepEqual(setAside(site.brain), [[2]]);
});

Deno.test("a damaged file is never copied over a sound one, and is mended from it", async () => {
  await using site = await pair();
  for (const [lesson, pc] of [[2, site.brain], [3, site.spare]] as const) {
    await teach(site, lesson);
    await site.run(3);
    const file = pc.disk.get("/learner/lessons.json") as DiskFile;
    pc.disk.write(file, 0, new Uint8Array(file.bytes.length + 1));
    await site.run(6);
    assert.deepEqual(held(site).lessons, [1, 2, 3].slice(0, lesson));
  }
});

Deno.test("a closure holds whichever of the two was given it, and one that was ended stays ended", async () => {
  await using site = await pair();
  await eachAlone(site);
  await site.ask(SET_OPENING, "hours", { to: "closed" });
  await boot(site, site.spare);
  assert.equal(await drives(site, 1), false);
  site.spare.cut();
  await site.ask(SET_OPENING, "hours", { to: "calendar" });
  site.brain.cut();
  await boot(site, site.spare, 15);
  await boot(site, site.brain);
  assert.equal(await drives(site, 1), true);
});

async function drives(site: Venue, seconds: number) {
  let isDriving = false;
  site.seen.driving = () => isDriving = true;
  await site.run(seconds);
  return isDriving;
}

Deno.test("a closure holds through a takeover, whichever host's disk is full", async () => {
  for (const full of ["brain", "spare"] as const) {
    await using site = await pair();
    site[full].setDisk("full");
    await site.ask(SET_OPENING, "hours", { to: "closed" });
    await site.run(3);
    site.brain.cut();
    // A leader with a full disk still hands over its files, so its standby does not even need the broker's copy.
    if (full === "brain") site.edge.cut();
    await site.edge.boot();
    assert.deepEqual([await drives(site, 20), site.hostOf("hours")], [false, site.spare]);
  }
});

Deno.test("a standby whose clock is days ahead says so, and when it takes over keeps a closure and the uptime", async () => {
  await using site = await pair();
  site.spare.error_ms = 5 * 86_400_000;
  await site.ask(SET_OPENING, "hours", { to: "closed", for_s: 3 * 86_400 });
  await site.run(61);
  assert.match((await site.alerts()).get("host-spare/clock-offset")!, /ahead of the timekeeper's/);
  site.brain.cut();
  assert.deepEqual([await drives(site, 70), site.hostOf("hours")], [false, site.spare]);
  const { days } = site.stored(site.spare, "/watch/uptime.json");
  assert.ok(days.every(({ due_s }: { due_s: number }) => due_s < 200));
});

async function loop(site: Venue, pcs: Pc[]) {
  for (let boots = 0; boots < 7; boots++) {
    for (const pc of pcs) pc.cut();
    for (const pc of pcs) await pc.boot();
    await site.run(0.4);
  }
  await site.run(12);
}

Deno.test("a brain and a standby that are both in safe mode say so, start the watch, and come out of it", async () => {
  await using site = await pair();
  await loop(site, [site.brain, site.spare]);
  assert.deepEqual([site.hostOf("watch"), site.hostOf("learner")], [site.brain, undefined]);
  assert.match((await site.alerts()).get("host-brain/safe-mode-learner")!, /started 6 times in a row/);
  await site.run(300);
  assert.equal(site.hostOf("learner"), site.brain);
  site.brain.cut();
  await site.run(3);
  assert.equal(site.hostOf("learner"), site.spare);
});

Deno.test("a brain in safe mode leaves the lead to its standby", async () => {
  await using site = await pair();
  site.spare.cut();
  await site.run(2);
  for (let boots = 0; boots < 7; boots++) {
    site.brain.cut();
    await boot(site, site.brain, 0.3);
  }
  await boot(site, site.spare, 5);
  assert.equal(site.hostOf("learner"), site.spare);
});
