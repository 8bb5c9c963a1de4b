import assert from "node:assert/strict";
import { Reel } from "../../../exhibit/components/screen/page/reel.ts";
import { arcOf, wayTo, WINDOW_TURNS } from "../../../exhibit/components/screen/show/circle.ts";
import { AT_REST, Show } from "../../../exhibit/components/screen/show/show.ts";
import type { Affect, Portrait } from "../../../mqtt/topics/mind.ts";

const MIDDLE = { x_m: 10, y_m: 0 };
const mean = (values: readonly number[]) => values.reduce((a, b) => a + b) / values.length;
const heading = (visitor: number, degrees: number): Portrait => ({
  visitor,
  bearing_rad: degrees * Math.PI / 180,
  path: [],
});

Deno.test("a ripple starts on the wall nearest to the event, runs both ways round the closed tube, and dies", () => {
  const show = new Show(MIDDLE);
  const control = new Show(MIDDLE);
  const after = (time_s: number) => {
    const [pushed, still] = [show, control].map((it) => (it.step(time_s, AT_REST, []), it.still().lift));
    return pushed.map((lift, i) => Math.abs(lift - still[i]));
  };
  show.happen({ kind: "kick", x_m: 10, y_m: 3 });
  const early = after(0.4);
  assert.equal(early.indexOf(Math.max(...early)), 0);
  assert.ok(early[0] > 0.05);
  assert.ok(early[12] === 0);
  const later = after(1.6);
  assert.ok(later[12] > 0.002, `${later[12]} and ${later.at(-12)}`);
  assert.ok(Math.abs(later[12] - later.at(-12)!) < 0.001, `${later[12]} and ${later.at(-12)}`);
  assert.ok(Math.max(...after(20)) < 0.001);
});

Deno.test("sadness makes the tube sag and thin, surprise swells it, and anger makes it jagged", () => {
  const felt = (emotions: Partial<Affect>) => {
    const show = new Show(MIDDLE);
    show.step(20, { ...AT_REST, ...emotions }, []);
    const { lift, radius } = show.still();
    const bends = lift.map((here, i) => Math.abs(lift.at(i - 2)! - 2 * lift.at(i - 1)! + here));
    return { lift: mean(lift), radius: mean(radius), bend: mean(bends) };
  };
  const [calm, joy, sad, angry, surprised] = [{}, { joy: 1 }, { sadness: 1 }, { anger: 1 }, { surprise: 1 }].map(felt);
  assert.ok(sad.lift < calm.lift - 0.1);
  assert.ok(sad.radius < 0.8 * calm.radius);
  assert.ok(surprised.radius > 1.3 * calm.radius);
  assert.ok(angry.bend > 2 * joy.bend);
  assert.ok(joy.bend > 2 * calm.bend);
});

Deno.test("a flood of events leaves the tube whole and on the screen", () => {
  const show = new Show(MIDDLE);
  for (let step = 0; step < 600; step++) {
    for (let i = 0; i < 5; i++) show.happen({ kind: "constructor" });
    show.step(0.05, { ...AT_REST, arousal: 1, anger: 1, surprise: 1 }, []);
    const { lift, radius } = show.still();
    assert.ok(lift.every((y, i) => radius[i] > 0.02 && Math.abs(y) + radius[i] < 0.51));
  }
});

Deno.test("a window opens where its visitor is heading, glides the shorter way when they turn, and closes", () => {
  const show = new Show(MIDDLE);
  show.step(2, AT_REST, [heading(7, 45)]);
  assert.deepEqual(show.still().windows, [{ visitor: 7, turn: 0.125, presence: 1 }]);
  let last = 0.125;
  for (let step = 0; step < 200; step++) {
    show.step(0.05, AT_REST, [heading(7, 135)]);
    const [{ turn }] = show.still().windows;
    assert.ok(wayTo(last, turn) <= 0);
    assert.ok(wayTo(last, turn) > -0.005);
    last = turn;
  }
  assert.ok(Math.abs(last - 0.875) < 0.001);
  show.step(0.5, AT_REST, []);
  assert.equal(show.still().portraits.length, 1);
  show.step(1, AT_REST, []);
  assert.deepEqual([show.still().windows, show.still().portraits], [[], []]);
});

Deno.test("four windows for the same place stand side by side, and a fifth waits", () => {
  const show = new Show(MIDDLE);
  const portraits = [1, 2, 3, 4, 5].map((visitor) => heading(visitor, -90));
  show.step(15, AT_REST, portraits);
  const turns = show.still().windows.map(({ turn }) => turn).sort();
  assert.equal(turns.length, 4);
  assert.ok(turns.slice(1).every((turn, i) => turn - turns[i] > WINDOW_TURNS), `${turns}`);
  assert.ok(Math.abs(mean(turns) - 0.5) < 0.01);
  show.step(3, AT_REST, portraits.slice(1));
  assert.deepEqual(show.still().windows.map(({ visitor }) => visitor), [2, 3, 4, 5]);
});

Deno.test("a kiosk draws between frames, across the end of the circle, and gives up when they stop", () => {
  const reel = new Reel();
  const portraits = [heading(1, 90)];
  const frame = (t_ms: number, turn: number) => ({
    ...new Show(MIDDLE).still(),
    t_ms,
    phase: turn,
    windows: [{ visitor: 1, turn, presence: 1 }],
    portraits: undefined,
  });
  reel.add([{ ...frame(1000, 0.875), portraits }, frame(1100, 0.125)]);
  assert.deepEqual([reel.at(1275)?.phase, reel.at(1325)?.windows[0].turn], [0.9375, 0.0625]);
  assert.equal(reel.at(1400)?.portraits, portraits);
  assert.equal(reel.at(5000), undefined);
  reel.add([frame(100, 0.5)]);
  assert.equal(reel.at(400)?.phase, 0.5, "site time was set back");
});

Deno.test("a kiosk's address names its arc, or is refused with the cause", () => {
  const read = (query: string) => arcOf(new URLSearchParams(query));
  assert.deepEqual(read(""), { from: 0, span: 1 });
  assert.deepEqual(read("part=3&of=4"), { from: 0.5, span: 0.25 });
  assert.deepEqual(read("part=1&of=4&from_deg=-45"), { from: 0.875, span: 0.25 });
  assert.throws(() => read("part=5&of=4"), /"part" must be a whole number from 1 to 4, not "5"/);
  assert.throws(() => read("part=1&of=2.5"), /"of" must be a whole number/);
  assert.throws(() => read("part=&of=2"), /"part" must be/);
  assert.throws(() => read("part=2"), /go together/);
  assert.throws(() => read("part=1&part=2&of=2"), /twice/);
  assert.throws(() => read("prat=1&of=2"), /not "prat"/);
});
