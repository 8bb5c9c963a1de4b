import assert from "node:assert/strict";
import { logFor } from "../../../core/log.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import type { Activity } from "../../../exhibit/operations/supervisor/scheduling.ts";
import { SupervisedProcess } from "../../../exhibit/operations/supervisor/supervised_process.ts";

interface Circumstances {
  vital?: boolean;
  /** Whether it gives safe state. */
  holdsOutputs?: boolean;
  /** What the system says of the process at a time. Default: nothing. */
  activity?: (now_ms: number) => Activity;
}

/** A ward whose processes do what the test says. */
function keeping({ vital = false, holdsOutputs = true, activity }: Circumstances = {}) {
  const clock = new VirtualClock();
  const habit = { lives_ms: Infinity, beats_ms: Infinity, obeys: true, starved: 0 };
  const started_s = [] as number[];
  const events = [] as string[];
  const lines = [] as string[];
  const supervised = new SupervisedProcess("floor", {
    clock,
    vital,
    changed() {},
    log: logFor("floor", (_level, _id, line) => lines.push(line)),
    run(_restarts, heard) {
      const { promise: ended, resolve } = Promise.withResolvers<string>();
      const born_ms = clock.now_ms();
      const { lives_ms, beats_ms } = habit;
      const stop = clock.every(250, () => clock.now_ms() - born_ms <= beats_ms && heard({ type: "beat" }));
      const end = (how: string) => (stop(), resolve(how));
      started_s.push(born_ms / 1000);
      events.push("start");
      clock.after(10, () => {
        heard({ type: "ready" });
        if (holdsOutputs) {
          heard({ type: "safe-state", states: [{ device: { name: "a" } as never, packets: ["AA=="] }] });
        }
      });
      if (lives_ms < Infinity) clock.after(lives_ms, () => end("it crashed"));
      return {
        pid: 1,
        ended,
        reassert() {},
        starved_ms: () => habit.starved * clock.now_ms(),
        stop: () => habit.obeys && end("it stopped"),
        kill: () => end("killed"),
        activity: () => activity?.(clock.now_ms()),
      };
    },
    async lost(states) {
      await clock.sleep(30);
      events.push(`safe ${states.map(({ device }) => device.name)}`);
    },
  });
  return { supervised, habit, started_s, events, lines, run: (s: number) => clock.advance(1000 * s) };
}

Deno.test("a process that keeps dying is started ever more slowly, rested, and tried again after five minutes", async () => {
  const { supervised, habit, started_s, run } = keeping();
  habit.lives_ms = 100;
  await supervised.start();
  await run(60);
  const waits = started_s.slice(1).map((at_s, i) => at_s - started_s[i]);
  assert.deepEqual([supervised.state, supervised.cause, started_s.length], ["safe-mode", "it crashed", 6]);
  assert.deepEqual(waits, waits.toSorted());
  assert.ok(waits[0] < 0.3, `${waits}`);
  assert.ok(waits[4] > 1, `${waits}`);
  habit.lives_ms = Infinity;
  await run(230);
  assert.equal(started_s.length, 6);
  await run(20);
  assert.deepEqual([supervised.state, supervised.restarts], ["running", 6]);
});

Deno.test("neither the broker, nor a process that dies once a minute, is ever rested", async () => {
  for (const [vital, lives_ms, least] of [[true, 100, 100], [false, 60_000, 10]] as const) {
    const { supervised, habit, started_s, run } = keeping({ vital });
    habit.lives_ms = lives_ms;
    await supervised.start();
    await run(600);
    assert.ok(started_s.length >= least, `${started_s.length} starts`);
  }
});

Deno.test("one that stops beating is killed after 3 s, and its devices are made safe before the next starts", async () => {
  const { supervised, habit, events, lines, run } = keeping();
  habit.beats_ms = 20_000;
  await supervised.start();
  await run(22.5);
  assert.deepEqual(events, ["start"]);
  await run(1);
  assert.deepEqual(events, ["start", "safe a", "start"]);
  assert.match(lines[0], /^it hung for 3 s/);
});

Deno.test("the time that it waits for a processor is not held against it", async () => {
  const { supervised, habit, events, run } = keeping();
  Object.assign(habit, { beats_ms: 20_000, starved: 0.75 });
  await supervised.start();
  await run(29);
  assert.deepEqual(events, ["start"]);
  await run(2);
  assert.deepEqual(events, ["start", "safe a", "start"]);
});

const FROZEN = () => ({ isBusy: false, isRunnable: false, ran_ms: 0 });

Deno.test("the outputs of one that is frozen, or in an endless loop, are safe within a second", async () => {
  for (const activity of [FROZEN, (now_ms: number) => ({ isBusy: true, isRunnable: true, ran_ms: now_ms })]) {
    const { supervised, habit, events, run } = keeping({ activity });
    habit.beats_ms = 20_000;
    await supervised.start();
    await run(20.5);
    assert.deepEqual(events, ["start"]);
    await run(0.45);
    assert.deepEqual(events.slice(0, 2), ["start", "safe a"]);
  }
});

Deno.test("one that waits for a processor, or holds no outputs, is not killed so soon", async () => {
  const starved = (now_ms: number) => ({ isBusy: true, isRunnable: true, ran_ms: 0.02 * now_ms });
  for (const circumstances of [{ activity: starved }, { activity: FROZEN, holdsOutputs: false }]) {
    const { supervised, habit, events, run } = keeping(circumstances);
    habit.beats_ms = 20_000;
    await supervised.start();
    await run(22.5);
    assert.deepEqual(events, ["start"]);
  }
});

Deno.test("one that gets no processor at all is not killed, unlike one that sleeps beside a busy thread", async () => {
  for (const [isRunnable, expected] of [[true, ["start"]], [false, ["start", "safe a", "start"]]] as const) {
    const { supervised, habit, events, run } = keeping({ activity: () => ({ isBusy: true, isRunnable, ran_ms: 0 }) });
    habit.beats_ms = 20_000;
    await supervised.start();
    await run(40);
    assert.deepEqual(events, expected);
  }
});

Deno.test("a long wait for a processor is excused, though the system counts it only once it has ended", async () => {
  const activity = (now_ms: number) => ({ isBusy: true, isRunnable: true, ran_ms: now_ms < 30_000 ? 0 : 1 });
  const { supervised, habit, events, run } = keeping({ activity });
  habit.beats_ms = 20_000;
  await supervised.start();
  await run(29.95);
  // A third of the 30 s.
  habit.starved = 1 / 3;
  await run(0.5);
  assert.deepEqual(events, ["start"]);
});

Deno.test("one that stops when asked has made its own devices safe, and one that does not is killed", async () => {
  for (const [obeys, expected] of [[true, ["start"]], [false, ["start", "safe a"]]] as const) {
    const { supervised, habit, events, run } = keeping();
    habit.obeys = obeys;
    await supervised.start();
    await run(1);
    supervised.stop();
    await run(60);
    assert.deepEqual([supervised.state, events], ["standing-by", expected]);
  }
});
