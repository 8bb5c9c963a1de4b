import assert from "node:assert/strict";
import { UptimeRecord } from "../../../../exhibit/operations/watch/uptime.ts";
import { OPENING } from "../../../../mqtt/topics/hours.ts";
import { rack } from "./rack.ts";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

function assertNear(actual: readonly number[], expected: readonly number[]) {
  assert.ok(expected.every((it, i) => Math.abs(actual[i] - it) <= 2), `${actual} is not ${expected}`);
}

Deno.test("uptime leaves out what visitors would notice, and the time for which the watch was away", async () => {
  await using site = await rack({ onDisk: true });
  await site.stop("visitors");
  await site.run(50);
  await site.start("visitors", "desk");
  await site.stop("floor");
  await site.run(10);
  await site.start("floor", "desk");
  await site.run(40);
  await site.stop("watch");
  await site.run(200);
  await site.startWatch();
  await site.run(1.5);
  const [{ day, due_s, working_s, alerted_s }] = site.days();
  assert.match(day, /^2002-05-1[45]$/);
  // Nobody notices the visitor store, but its alert stood from 30 s to 50 s.
  assertNear([due_s, working_s, alerted_s], [301, 91, 20]);
  assert.equal(site.book().at(-1)!.text, "Nothing was watched for 3 min before this.");
});

Deno.test("only opening hours count, and the stored plan says which those were while all was off", async () => {
  await using site = await rack({ set: ["agents.hours={ host: desk, time_zone: UTC, always_open: true }"] });
  const change = (after_s: number, phase: "open" | "closing") => ({
    at_ms: site.clock.wall_ms() + 1000 * after_s,
    phase,
    power: {},
  });
  const ahead = [change(30, "open"), change(100, "closing"), change(200, "open"), change(250, "closing")];
  site.agents.hours.bus.publish(OPENING, { phase: "preparing", reason: "", time_zone: "UTC", power: {}, ahead });
  await site.run(40);
  // The room keeps its hours without that agent, so this is no downtime.
  await site.stop("hours");
  await site.run(30);
  await site.stop("watch");
  await site.run(230);
  await site.startWatch();
  await site.run(1.5);
  const [{ due_s, working_s }] = site.days();
  assertNear([due_s, working_s], [120, 40]);
});

Deno.test("days are the zone's own, of 23 hours when its clocks go forward, and a year of them is kept", () => {
  const until_ms = Date.parse("2026-03-28T12:00+01:00");
  const record = new UptimeRecord("Europe/Zurich", { until_ms, plan: [], days: [] });
  record.advance(Date.parse("2026-03-30T06:00+02:00"), HOUR_MS, "well", []);
  const hours = record.save().days.map(({ day, due_s, working_s }) => [day, due_s / 3600, working_s / 3600]);
  assert.deepEqual(hours, [["2026-03-28", 12, 0], ["2026-03-29", 23, 0], ["2026-03-30", 6, 1]]);
  for (let day = 427; day >= 0; day--) record.advance(Date.parse("2027-06-01T12:00Z") - day * DAY_MS, 0, "well", []);
  const { days } = record.save();
  assert.deepEqual([days.length, days[0].day], [366, "2026-06-01"]);
});

Deno.test("a clock that is set wrong counts no time twice, and does not wipe out the record", () => {
  const noon_ms = Date.parse("2026-05-01T12:00Z");
  const record = new UptimeRecord("UTC", { until_ms: noon_ms, plan: [], days: [] });
  const watch = (from_ms: number, seconds: number) => {
    for (let s = 1; s <= seconds; s++) record.advance(from_ms + 1000 * s, 1000, "well", []);
  };
  watch(noon_ms, 100);
  watch(noon_ms + 50_000, 100);
  watch(0, 60);
  watch(noon_ms + 210_000, 10);
  watch(Date.parse("2040-01-01T12:00Z"), 5);
  watch(noon_ms + HOUR_MS, 700);
  assert.deepEqual(record.save().days, [
    { day: "2026-05-01", due_s: 320, working_s: 260, alerted_s: 0 },
    { day: "2040-01-01", due_s: 5, working_s: 5, alerted_s: 0 },
  ]);
});

Deno.test("a leap spoils nothing, and only a gap of under a month that stands for a day counts as down", () => {
  const start_ms = Date.parse("2026-01-01T00:00Z");
  const year = () => {
    const record = new UptimeRecord("UTC", { until_ms: start_ms, plan: [], days: [] });
    record.advance(start_ms + 360 * DAY_MS, 360 * DAY_MS, "well", []);
    return record;
  };
  /** The days that were down, after some hours of watching from each of these days of the year. */
  const down = (...watches: [day: number, hours: number][]) => {
    const record = year();
    for (const [day, hours] of watches) {
      for (let hour = 1; hour <= hours; hour++) {
        record.advance(start_ms + day * DAY_MS + hour * HOUR_MS, HOUR_MS, "well", []);
      }
    }
    return Math.round(record.save().days.reduce((sum, day) => sum + day.due_s - day.working_s, 0) / 86_400);
  };
  assert.equal(down([720, 50]), 0);
  assert.equal(down([370, 5], [360.3, 50]), 0);
  assert.equal(down([350, 5], [360.3, 50]), 0);
  assert.equal(down([370, 25]), 10);
});

Deno.test("a note is kept as it was written, through a restart and a storm of alerts", async () => {
  await using site = await rack({ onDisk: true });
  const text = '=1+1 <b>"Zoë"</b>\n\u001b[2J ${x}';
  await site.note(text, "Åsa");
  await assert.rejects(site.note(" \n"), /text: must not be empty/);
  await assert.rejects(site.note("x".repeat(2001)), /at most 2,000 characters/);
  for (let i = 0; i < 2100; i++) site.agents.floor.alerts.raise(`tile-${i}-dead`, "It is dead.");
  await site.run(2);
  await site.stop("watch");
  await site.startWatch();
  await site.run(2);
  assert.deepEqual(site.book()[0], {
    number: 1,
    at_ms: Date.UTC(2002, 4, 15, 8) + 500,
    kind: "note",
    source: "Åsa",
    text,
  });
  const { version, data } = JSON.parse(Deno.readTextFileSync(`${site.state}/logbook.json`));
  assert.deepEqual([site.book().length, version, data.length, data.at(-1).number], [101, 1, 2001, 2101]);
});

Deno.test("a disk that refuses refuses a note, and what it missed is stored once it is mended", async () => {
  await using site = await rack({ onDisk: true });
  await site.note("First");
  Deno.renameSync(site.state, `${site.state}-away`);
  Deno.writeTextFileSync(site.state, "");
  await assert.rejects(site.note("Second"), /the note was not stored: cannot create the folder/);
  await site.run(5);
  assert.ok(site.alerts.has("watch/cannot-save-logbook"));
  Deno.removeSync(site.state);
  Deno.renameSync(`${site.state}-away`, site.state);
  await site.run(62);
  const stored = Deno.readTextFileSync(`${site.state}/logbook.json`);
  assert.deepEqual([site.alerts.size, /First.*cannot-save-logbook/.test(stored), /Second/.test(stored)], [
    0,
    true,
    false,
  ]);
});
