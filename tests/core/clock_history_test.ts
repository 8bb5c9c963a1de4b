import assert from "node:assert/strict";
import { ClockHistory } from "../../core/clock_history.ts";
import { Random } from "../../core/random.ts";

const MINUTE = 60_000;
const HOUR = 3_600_000;
const DAY = 86_400_000;
const START = Date.UTC(2027, 4, 12, 9);

/** A PC whose record of its clock is saved and read again at every boot. */
function pc() {
  let history = ClockHistory.inferred([], START);
  const self = {
    true_ms: START,
    error_ms: 0,
    wall_ms: () => self.true_ms + self.error_ms,
    history: () => history,
    age_days: (date_ms: number) => Math.round(history.age_ms(date_ms) / DAY),
    run(length_ms: number) {
      for (let ran_ms = 0; ran_ms < length_ms; ran_ms += 5 * MINUTE) {
        self.true_ms += 5 * MINUTE;
        history.observe(self.wall_ms(), 5 * MINUTE);
      }
    },
    boot(off_ms: number, error_ms = 0) {
      self.true_ms += off_ms;
      self.error_ms = error_ms;
      history = new ClockHistory(JSON.parse(JSON.stringify(history.save())));
      history.observe(self.wall_ms(), 0);
    },
  };
  return self;
}

Deno.test("nights and closed days count as age, once the clock has stood for ten minutes", () => {
  const host = pc();
  for (let week = 0; week < 5; week++) {
    host.run(DAY);
    host.boot(6 * DAY);
    assert.deepEqual([host.age_days(START), host.history().recentLeap_ms], [7 * week + 1, undefined]);
  }
  host.run(10 * MINUTE);
  assert.equal(host.age_days(START), 35);
});

Deno.test("a leap ages nothing however long it lasts, and what was dated meanwhile has its true age afterwards", () => {
  for (const error_ms of [360 * DAY, 10 * DAY, -400 * DAY, -START]) {
    const host = pc();
    host.run(2 * DAY);
    host.boot(0, error_ms);
    const meanwhile_ms = host.wall_ms();
    assert.deepEqual([host.age_days(START), host.history().recentLeap_ms], [2, error_ms]);
    host.run(3 * DAY);
    assert.equal(host.age_days(START), 5);
    host.boot(DAY);
    host.run(HOUR);
    assert.deepEqual([host.age_days(START), host.age_days(meanwhile_ms)], [6, 4]);
    assert.equal(host.history().recentLeap_ms, undefined);
  }
});

Deno.test("a PC with a flat battery, whose clock is set after every boot, still counts its nights", () => {
  const host = pc();
  for (let day = 0; day < 60; day++) {
    host.run(9 * HOUR);
    host.boot(14.5 * HOUR, -host.true_ms - 14.5 * HOUR);
    assert.ok(host.history().isBehind);
    host.run(30 * MINUTE);
    host.boot(0);
    assert.deepEqual([host.history().isBehind, host.history().recentLeap_ms], [false, undefined]);
  }
  host.run(10 * MINUTE);
  assert.equal(host.age_days(START), 60);
});

Deno.test("without a record, the dates of what is stored show a leap, and one from the future starts to age now", () => {
  const dates = [START - 20 * DAY, START - 14 * DAY, START - 8 * DAY, START - 2 * DAY, START];
  const ahead = ClockHistory.inferred(dates, START + 360 * DAY);
  ahead.observe(START + 360 * DAY, 0);
  assert.deepEqual([ahead.age_ms(dates[0]), ahead.recentLeap_ms], [20 * DAY, 360 * DAY]);
  const right = ClockHistory.inferred([...dates, START + 360 * DAY], START);
  right.observe(START + DAY, DAY);
  assert.deepEqual([right.age_ms(dates[0]), right.age_ms(START + 360 * DAY)], [21 * DAY, DAY]);
});

Deno.test("the ranges of old dates hold exactly the dates that are old", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 100; trial++) {
    const host = pc();
    const dates: number[] = [];
    for (let boot = 0; boot < 8; boot++) {
      host.boot(random.uniform(0, 9 * DAY), [0, 0, 2, 10, -10, 360][random.index(6)] * DAY);
      host.run(random.uniform(0, 3 * HOUR));
      dates.push(host.wall_ms(), host.wall_ms() + random.uniform(-DAY, DAY));
    }
    const limit_ms = random.uniform(0, 20 * DAY);
    const ranges = host.history().olderThan(limit_ms);
    for (const date of dates) {
      assert.equal(ranges.some(([from, to]) => from <= date && date < to), host.history().age_ms(date) > limit_ms);
    }
  }
});
