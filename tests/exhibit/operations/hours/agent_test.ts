import assert from "node:assert/strict";
import { SET_OPENING } from "../../../../mqtt/topics/hours.ts";
import { hall, KIOSK } from "./hall.ts";

const site = (hours = {}) => ({
  hours: { time_zone: "Europe/Zurich", weekly: { daily: "10:00-18:00" }, computers: { kiosk: KIOSK }, ...hours },
  projectors: { projectors: { beamer: { link: "twin" } } },
});
/** On Wednesday 12 May 2027, in Zurich. */
const at = (time: string, day = 12) => `2027-05-${day}T${time}+02:00`;
type Hall = Awaited<ReturnType<typeof hall>>;
const switchings = (room: Hall) => room.sent("projectors/beamer").filter(({ text }) => /POWR \d/.test(text));
const standing = (room: Hall) => [room.opening().phase, room.projector().power];
const logged = (room: Hall) => room.lines.flatMap((line) => /^hours: (\w+ at .*\d):/.exec(line)?.[1] ?? []);

Deno.test("a night on which the clocks change opens and closes once, on time", async () => {
  // zdump -v Europe/Zurich: both changes are at 01:00 UT.
  const nights = [["2026-10-25", "2026-10-24T23:00Z", 150], ["2027-03-28", "2027-03-28T00:00Z", 30]] as const;
  for (const [date, start, open_min] of nights) {
    await using room = await hall(site({ weekly: { sun: "01:40-03:10" } }), { at: start });
    await room.run(60 * (open_min + 50));
    assert.deepEqual(
      logged(room),
      ["closed 01:00", "preparing 01:20", "open 01:40", "closing 03:10", "closed 03:15"]
        .map((change) => change.replace(" ", ` at Sun ${date} `)),
    );
    assert.deepEqual(switchings(room).map(({ t_s, text }) => [Math.floor(t_s / 60), text]), [
      [25, "%1POWR 1\r"],
      [40 + open_min, "%1POWR 0\r"],
    ]);
    assert.deepEqual(room.raised, []);
  }
});

Deno.test("a boot at noon opens at once and powers up in order; one at night switches nothing on", async () => {
  await using noon = await hall(site(), { at: at("12:00") });
  await noon.run(3);
  assert.deepEqual([noon.opening().phase, noon.opening().power], ["open", { computers: true }]);
  await noon.run(90);
  const [woken] = noon.sent("hours/kiosk");
  const [lit] = switchings(noon);
  assert.ok(woken.t_s <= 3, `${woken.t_s} ${lit.t_s}`);
  assert.ok(lit.t_s > 30, `${woken.t_s} ${lit.t_s}`);
  assert.ok(lit.t_s < 45, `${woken.t_s} ${lit.t_s}`);
  assert.deepEqual([...standing(noon), noon.opening().power.lamps], ["open", "on", true]);

  await using night = await hall(site(), { at: at("03:00") });
  await night.run(600);
  assert.deepEqual([standing(night), switchings(night), night.sent("hours/kiosk")], [["closed", "off"], [], []]);
});

Deno.test("a restart of the hours agent while it is open switches nothing", async () => {
  await using room = await hall(site());
  await room.run(100);
  room.restart("hours");
  await room.run(200);
  assert.equal(switchings(room).length, 1);
  assert.ok(room.openings.every(({ phase }) => phase === "open"));
});

Deno.test("a clock that is set is followed, from 1970 too, forwards and backwards", async () => {
  await using room = await hall(site(), { at: "1970-01-01T00:00:05Z" });
  await room.run(60);
  assert.deepEqual(standing(room), ["closed", "off"]);
  const steps = [[at("12:00"), "open", "on"], [at("02:00"), "closed", "off"], [at("09:47", 20), "preparing", "on"]];
  for (const [instant, phase, power] of steps) {
    room.setClock(instant);
    await room.run(12);
    assert.equal(room.opening().phase, phase);
    await room.run(160);
    assert.deepEqual(standing(room), [phase, power]);
  }
  assert.equal(switchings(room).length, 3);
});

Deno.test("edges keep the hours while the hours agent is away, and switch nothing on if they never hear of any", async () => {
  await using room = await hall(site({ weekly: { daily: "10:00-10:30" } }), { at: at("09:30") });
  await room.run(10);
  room.restart("hours", { working: false });
  await room.runTo(at("11:00"));
  assert.deepEqual(switchings(room).map(({ t_s }) => Math.floor(t_s / 60)), [15, 60]);

  await using untold = await hall(site(), { at: at("03:00"), idle: ["hours"] });
  await untold.run(400);
  assert.deepEqual(switchings(untold), []);
  assert.match(untold.alerts.get("projectors/no-hours")!, /has not heard the opening hours/);
  untold.restart("hours");
  await untold.run(5);
  assert.ok(!untold.alerts.has("projectors/no-hours"));
});

Deno.test("an operator's opening outlasts a restart and a step of the clock, and ends by itself", async () => {
  await using room = await hall(site(), { at: at("22:00") });
  await room.run(60);
  const reply = await room.ask(SET_OPENING, "hours", { to: "open", for_s: 1800 });
  assert.deepEqual(reply, { until_ms: Date.parse(at("22:31")) });
  await room.runTo(at("22:11"));
  assert.deepEqual([...standing(room), room.opening().reason], ["open", "on", "an operator"]);
  room.setClock(at("02:11", 10));
  await room.run(30);
  room.restart("hours");
  await room.runTo(at("02:30:55", 10));
  assert.deepEqual(standing(room), ["open", "on"]);
  await room.runTo(at("02:31:05", 10));
  assert.equal(room.opening().phase, "closing");
  await room.run(300);
  assert.deepEqual([...standing(room), room.opening().override], ["closed", "off", undefined]);
});

Deno.test("closing lasts for the rest of the day, unless it only ends an operator's own opening", async () => {
  await using room = await hall(site(), { at: at("09:30") });
  const ask = async (to: "open" | "closed" | "calendar") => {
    await room.ask(SET_OPENING, "hours", { to });
    return [room.opening().phase, room.opening().opens_ms];
  };
  await room.run(5);
  await ask("open");
  await room.runTo(at("09:50"));
  assert.deepEqual(await ask("closed"), ["closing", Date.parse(at("10:00"))]);
  await room.runTo(at("10:10"));
  assert.deepEqual(await ask("closed"), ["closing", Date.parse(at("10:00", 13))]);
  assert.equal(room.opening().override?.until_ms, Date.parse(at("00:00", 13)));
  await room.run(400);
  assert.deepEqual(standing(room), ["closed", "off"]);
  assert.equal((await ask("calendar"))[0], "open");
});

Deno.test("a stored closure that another clock timed lasts as long as was asked, with or without a record of that clock", async () => {
  await using wrong = await hall(site(), { at: at("12:00", 20) });
  await wrong.run(5);
  await wrong.ask(SET_OPENING, "hours", { to: "closed", for_s: 600 });
  const saved = JSON.parse(Deno.readTextFileSync(`${wrong.state}/hours/override.json`));
  for (const data of [saved.data, { override: saved.data.override }]) {
    for (const day of [12, 30]) {
      const stored = { "hours/override.json": JSON.stringify({ ...saved, data }) };
      await using room = await hall(site(), { at: at("13:00", day), stored });
      await room.run(595);
      assert.ok(room.openings.every(({ phase }) => phase !== "open"));
      await room.run(10);
      assert.equal(room.opening().phase, "open");
    }
  }
});

Deno.test("a closure with no record of its clock outlasts a first start by a wrong one", async () => {
  const override = { to: "closed", since_ms: Date.parse(at("11:00")), until_ms: Date.parse(at("11:00", 22)) };
  const stored = { "hours/override.json": JSON.stringify({ version: 1, data: { override } }) };
  for (const day of [21, 24]) {
    await using room = await hall(site(), { at: at("12:00", day), stored });
    await room.run(5);
    room.setClock(at("12:00"));
    await room.run(30);
    assert.ok(room.openings.every(({ phase }) => phase !== "open"));
    assert.ok(room.opening().override!.until_ms >= override.until_ms - 60_000);
  }
});

Deno.test("an override that is damaged and has no backup leaves the calendar in charge, with an alert", async () => {
  await using room = await hall(site(), { stored: { "hours/override.json": '{"format":"override","ver' } });
  await room.run(5);
  assert.equal(room.opening().phase, "open");
  assert.match(room.alerts.get("hours/damaged-override")!, /override\.json is damaged/);
});

Deno.test("the self-test names a dead projector before the doors open, and its alert ends with the fault", async () => {
  await using room = await hall(site(), { at: at("09:00") });
  room.beamer.inflict("silent");
  await room.runTo(at("09:45"));
  // Many say nothing in standby.
  assert.deepEqual(room.raised, []);
  await room.runTo(at("09:54:58"));
  assert.equal(room.opening().self_test, undefined);
  await room.run(5);
  assert.match(
    room.alerts.get("hours/self-test")!,
    /failed at Wed 2027-05-12 09:55\. Projector beamer .*does not answer/,
  );
  await room.runTo(at("10:05"));
  assert.equal(room.opening().phase, "open");
  room.beamer.inflict("none");
  await room.run(120);
  assert.deepEqual([room.alerts.size, room.opening().self_test?.failures], [0, []]);
});

Deno.test("a computer is woken every minute until closing, and one that cannot be reached is named", async () => {
  await using room = await hall(site({ computers: { kiosk: KIOSK, ghost: KIOSK } }), { at: at("17:57:30") });
  await room.run(600);
  assert.deepEqual(room.sent("hours/kiosk").map(({ t_s }) => Math.floor(t_s / 60)), [0, 1, 2, 3]);
  assert.deepEqual(room.raised, ["hours/wake-ghost"]);
  assert.match(room.alerts.get("hours/wake-ghost")!, /cannot be sent to twin: no twin is running/);
});
