import assert from "node:assert/strict";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { Calendar } from "../../../../exhibit/operations/hours/calendar.ts";
import { hoursConfig } from "../../../../exhibit/operations/hours/config.ts";
import { Schedule } from "../../../../exhibit/operations/hours/schedule.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { scratch, testWith } from "../../../needs.ts";
import { expectedOpenings, SEASON } from "./season.ts";

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;
const configOf = (keys: object) => hoursConfig().parse({ time_zone: "Europe/Zurich", ...keys });
const dayOf = (keys: object, date: string) => new Calendar(configOf(keys)).day(Temporal.PlainDate.from(date));

for (const time_zone of ["Europe/Zurich", "America/New_York"]) {
  testWith(
    ["zoneinfo"],
    `159 days in ${time_zone}, with both clock changes, agree with Python's zoneinfo`,
    async () => {
      const expected = await expectedOpenings(time_zone);
      const nights_h = expected.map(([from, to]) => (to - from) / HOUR_MS).filter((_, i) =>
        expected[i][0] - expected[i - 1]?.[1] === HOUR_MS
      );
      assert.deepEqual(nights_h.filter((h) => h !== 7), [8, 6]);

      const schedule = new Schedule(configOf({ ...SEASON, time_zone }));
      const change = (at_ms: number, phase: string, on: number) => (
        { at_ms, phase, power: { computers: on > 0, projectors: on > 1, lamps: on > 2 } }
      );
      const changes = expected.flatMap(([from_ms, to_ms]) => [
        ...[20, 15, 10].map((minutes, i) => change(from_ms - minutes * MINUTE_MS, "preparing", i + 1)),
        change(from_ms, "open", 3),
        ...[0, 0.5, 1].map((minutes, i) => change(to_ms + minutes * MINUTE_MS, "closing", 2 - i)),
        change(to_ms + 5 * MINUTE_MS, "closed", 0),
      ]);
      changes.forEach(({ at_ms, phase, power }, i) => {
        const now = schedule.at(at_ms);
        assert.deepEqual([now.phase, now.power], [phase, power], new Date(at_ms).toISOString());
        if (i % 8 > 0) return;
        // What an edge is told, just before the day begins, takes it through the next 20 openings.
        const before = schedule.at(at_ms - 1);
        assert.deepEqual([before.phase, before.opens_ms, before.closes_ms], ["closed", ...expected[i / 8]]);
        assert.deepEqual(before.ahead.slice(0, 160), changes.slice(i, i + 160));
      });
      assert.equal(schedule.at(changes.at(-1)!.at_ms).next, undefined);
    },
  );
}

Deno.test("a time that the clocks skip comes an hour later, and one that they repeat comes once", () => {
  // zdump -v Europe/Zurich: both changes are at 01:00 UT, on 25 October 2026 and 28 March 2027.
  const spans = (date: string) => dayOf({ weekly: { sun: "02:30-05:00" } }, date).spans.map(Object.values);
  assert.deepEqual(spans("2026-10-25"), [["2026-10-25T00:30Z", "2026-10-25T04:00Z"].map(Date.parse)]);
  assert.deepEqual(spans("2027-03-28"), [["2027-03-28T01:30Z", "2027-03-28T03:00Z"].map(Date.parse)]);
});

Deno.test("a dated rule goes before the season, the season before a yearly rule, and that before the week", () => {
  const keys = {
    weekly: { daily: "10:00-18:00" },
    season: { first: "11-01", last: "02-28" },
    holidays: { "12-24..01-02": "the break", "2028-12-31": "a strike" },
    exceptions: { "12-31": "20:00-01:00", "06-01": "10:00-11:00", "2027-06-01": "10:00-12:00" },
  };
  const days = ["2027-01-02", "2027-01-03", "2027-06-01", "2028-06-01", "2027-12-31", "2028-12-31"].map((date) => {
    const { spans: [span], reason } = dayOf(keys, date);
    return `${span ? (span.to_ms - span.from_ms) / HOUR_MS : 0} h, ${reason}`;
  });
  assert.deepEqual(days, [
    "0 h, the break",
    "8 h, the weekly hours",
    "2 h, an exception",
    "0 h, out of season",
    "5 h, an exception",
    "0 h, a strike",
  ]);
});

Deno.test("whole days join, so that nothing is switched at midnight", () => {
  const at = (days: string) =>
    new Schedule(configOf({ weekly: { [days]: "00:00-24:00" } })).at(Date.parse("2027-05-14T12:00Z"));
  assert.equal(at("fri-sun").closes_ms, Date.parse("2027-05-17T00:00+02:00"));
  assert.deepEqual([at("daily").phase, at("daily").ahead], ["open", []]);
});

Deno.test("every mistake in the hours is named with its line", async () => {
  using folder = scratch();
  const lines: [string, RegExp?][] = [
    ["time_zone: Zurich", /did you mean "Europe\/Zurich"/],
    ["weekly:"],
    ["  mon-wed: 10:00-18:00"],
    ["  tue: 10:00-12:00", /mon-wed has too/],
    ["  thursdy: 10:00-18:00", /did you mean "thursday"/],
    ["  fri: 10am-6pm", /24-hour clock/],
    ["  sat: 22:00-26:00", /22:00-02:00/],
    ["  sun: [10:00-14:00, 13:00-18:00]", /overlaps/],
    ["season: { first: 2027-10-20, last: 2027-05-15 }", /before it starts/],
    ["holidays: { 25-12: Christmas }", /month comes before the day/],
    ["exceptions: { 2027-02-29: closed }", /no date 2027-02-29/],
    ["before_opening: { lamps: 1h }", /no more than projectors/],
    ["computers: { kiosk: { mac: 00-1b-21, link: twin } }", /network card's address/],
  ];
  const text = `version: 1\nsite: lab\nagents:\n  hours:\n${lines.map(([line]) => `    ${line}\n`).join("")}`;
  const { problems } = await loadSite(folder.write("site.yaml", text), KINDS).then(
    () => assert.fail(),
    (error) => error,
  );
  assert.deepEqual(
    problems.map(({ line }: { line: number }) => line),
    lines.flatMap(([, message], i) => message ? 5 + i : []),
  );
  for (const { line, message } of problems) assert.match(message, lines[line - 5][1]!);
});

const hoursOf = (keys: object) => hoursConfig().parse({ time_zone: "UTC", weekly: { daily: "10:00-18:00" }, ...keys });

Deno.test("of a holiday and an exception, one inside the other, the shorter holds", () => {
  const isOpen = (keys: object) =>
    ["24", "25"].map((day) => new Calendar(hoursOf(keys)).day(Temporal.PlainDate.from(`2027-12-${day}`)).spans.length);
  for (const fortnight of ["2027-12-23..2028-01-02", "12-23..01-02"]) {
    for (const day of ["2027-12-25", "12-25"]) {
      assert.deepEqual(isOpen({ exceptions: { [fortnight]: "11:00-16:00" }, holidays: { [day]: "Feast" } }), [1, 0]);
    }
    assert.deepEqual(isOpen({ exceptions: { "2027-12-25": "11:00-16:00" }, holidays: { [fortnight]: "Break" } }), [
      0,
      1,
    ]);
  }
  for (const days of ["12-24..12-26", "12-26..12-31"]) {
    const keys = { exceptions: { [days]: "11:00-16:00" }, holidays: { "12-24..12-26": "Feast" } };
    assert.throws(() => hoursOf(keys), /which is meant/);
  }
});

Deno.test("hours that look like the twelve-hour clock are asked about, and late nights are not", () => {
  const meant = { "10:00-5:00": "10:00-17:00", "11:00-10:30": "11:00-22:30", "9:00-12:00, 1:30-5:00": "13:30-17:00" };
  for (const [daily, hint] of Object.entries(meant)) {
    assert.throws(() => hoursOf({ weekly: { daily } }), new RegExp(`did you mean ${hint}`));
  }
  const lengths = ["10:00-05:00", "22:00-2:00", "7:00-11:00", "01:30-05:00", "0:00-6:00"]
    .map((daily) => hoursOf({ weekly: { daily } }).weekly[0][0]).map(({ from_min, to_min }) =>
      (to_min - from_min) / 60
    );
  assert.deepEqual(lengths, [19, 4, 4, 3.5, 6]);
});
