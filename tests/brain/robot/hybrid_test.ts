import assert from "node:assert/strict";
import { weightsOf } from "../../../brain/robot/hybrid/interface.ts";
import { figuralDistance_m, taxisOf } from "../../../brain/robot/hybrid/measures.ts";
import { readProtocol } from "../../../brain/robot/hybrid/protocol.ts";
import { readRun } from "../../../brain/robot/hybrid/run.ts";
import { onRim } from "../../../edge/robot/chassis.ts";
import { HANDLE_ROBOT } from "../../../mqtt/topics/robot.ts";
import { FIRING } from "../../../mqtt/topics/tissue.ts";
import { CONDUCT, PROGRESS, TRIAL } from "../../../mqtt/topics/trials.ts";
import { scratch } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { virtualRoom } from "../../support/room.ts";

Deno.test("figural distance is the paper's sum, and does not depend on speed", () => {
  const line = { x_m: [0, 1, 2], y_m: [0, 0, 0] };
  assert.equal(figuralDistance_m(line, { x_m: [0, 0, 1, 2, 2], y_m: [0, 0, 0, 0, 0] }), 0);
  assert.equal(figuralDistance_m(line, { x_m: [2], y_m: [1] }), (Math.sqrt(5) + Math.SQRT2 + 1 + 1) / 4);
});

Deno.test("light sensors count most at 45°, and the rear ones not at all", () => {
  const [left, right] = weightsOf({ sensors: onRim(1, [85, 45, 10, -10, -45, -85, -165, 165]) });
  assert.ok(left[1] > left[2]);
  assert.ok(left[2] > left[0]);
  assert.ok(left[0] > 0);
  assert.deepEqual([left.slice(3), right.slice(3, 6)], [[0, 0, 0, 0, 0], left.slice(0, 3).reverse()]);
});

Deno.test("every fault of a protocol is named with its line", async () => {
  using folder = scratch();
  const file = folder.write(
    "p.yaml",
    "title: x\nlamps: [1, 9]\nsteps:\n  - trails: a\n  - rest: 5\n  - { trials: b, mode: direct }\n",
  );
  await assert.rejects(
    readProtocol(file),
    /:2: lamps.1: must be at most 8[^]*:4: .*did you mean "trials"[^]*:5: .*its unit[^]*:6: .*a dash of its own/,
  );
});

async function lab(steps: string, ...overrides: string[]) {
  const folder = scratch();
  const protocol = folder.write("p.yaml", `title: "<b>Test</b>"\nlamps: [8, 2]\nsteps: ${steps}`);
  const room = await virtualRoom("lamprey", [`agents.trials.protocols=[${protocol}]`, ...overrides]);
  const states = room.watcher.collect(PROGRESS);
  const trials = room.watcher.collect(TRIAL);
  const firing = room.watcher.collect(FIRING);
  await room.run(0.1);
  await room.ask(CONDUCT, "trials", { action: "start" });
  const now = () => states.at(-1)?.run;
  return {
    ...room,
    trials,
    firing,
    now,
    file: () => `${room.state}/trials/${now()!.name}.json`,
    conduct: (action: "start" | "pause" | "resume" | "abandon") => room.ask(CONDUCT, "trials", { action }),
    async runUntil(doing: RegExp) {
      for (let i = 0; !doing.test(now()?.doing ?? ""); i++) {
        assert.ok(i < 400, `it is still at: ${now()?.doing}`);
        await room.run(0.5);
      }
    },
    [Symbol.asyncDispose]: () => (folder[Symbol.dispose](), room[Symbol.asyncDispose]()),
  };
}

Deno.test("model tissue seeks, repeats itself and avoids in reverse, and `trials` finds its W", async () => {
  const tissue = "agents.twin.tissue={ model: linear, placement: [[0.15, 0.5], [0.45, 0.2]] }";
  await using room = await lab('[trials: "=one", trials: two, mode: reverse, trials: three]', tissue);
  await room.run(1);
  await assert.rejects(room.conduct("start"), /abandon it first/);
  await room.runUntil(/finished/);
  assert.deepEqual(room.trials.map((trial) => `${trial.lamp} ${trial.ending} ${taxisOf(trial, 0.3048)}`), [
    "8 wall sought",
    "2 wall sought",
    "8 wall sought",
    "2 wall sought",
    "8 stop avoided",
    "2 stop avoided",
  ]);
  for (const { x_m, y_m, heading_rad } of room.trials) {
    assert.ok(Math.hypot(x_m[0], y_m[0]) < 0.007);
    assert.ok(Math.abs(heading_rad[0]) < 0.05);
  }
  const truly = await room.ask(HANDLE_ROBOT, "twin", { robot: "robot" });
  assert.ok(Math.hypot(truly.x_m, truly.y_m) < 0.007, JSON.stringify(truly));
  assert.ok(Math.abs(truly.heading_rad) < 0.08, JSON.stringify(truly));
  assert.ok(truly.bumps === 0, JSON.stringify(truly));

  const [out, csv] = ["a.html", "a.csv"].map((name) => `${room.state}/${name}`);
  const { json } = await innervate("trials", room.file(), "--out", out, "--csv", csv, "--json");
  const { sets, stable, fit } = json();
  assert.ok(stable, JSON.stringify(sets));
  assert.ok(sets[1].distance_m < 0.01, JSON.stringify(sets));
  assert.ok(sets[2].distance_m > 0.05, JSON.stringify(sets));
  const found = fit.weights.flat();
  [1.8, 6, 5.4, 2.4].forEach((weight, i) => assert.ok(Math.abs(found[i] / weight - 1) < 0.1, `${found}`));
  assert.match(Deno.readTextFileSync(out), /&lt;b&gt;Test[^]*<svg/);
  assert.match(Deno.readTextFileSync(csv), /^set,lamp,t_s.*\n"'=one",8,0,/);
});

Deno.test("a protocol resumes after a pause, a lost device and restarts, with each trial once and the lamp's time whole", async () => {
  await using room = await lab("[trials: one, stimulate: { lamp: 1, for: 12s }, rest: 10s]");
  await room.runUntil(/Trial 1/);
  await room.run(2);
  await room.conduct("pause");
  await room.run(1);
  assert.deepEqual([room.now()!.status, room.firing.at(-1)!.stimulus_hz], ["paused", [0, 0]]);
  room.crash("trials");
  await room.run(3);
  assert.equal(room.now()!.status, "paused");
  await room.conduct("resume");
  await room.runUntil(/Trial 2/);
  await room.ask(HANDLE_ROBOT, "twin", { robot: "robot", fault: "mute" });
  await room.runUntil(/Waiting for robot/);
  await room.ask(HANDLE_ROBOT, "twin", { robot: "robot", fault: "none" });
  await room.runUntil(/Trial 2/);
  await room.run(2);
  room.crash("trials");
  await room.runUntil(/Stimulating/);
  const from = room.firing.length;
  await room.run(6.2);
  room.crash("trials");
  await room.runUntil(/Resting/);
  const lit_s = 0.02 * room.firing.slice(from).filter(({ stimulus_hz }) => stimulus_hz[0] > 0).length;
  assert.ok(lit_s > 11, `${lit_s} s`);
  assert.ok(lit_s < 14.5, `${lit_s} s`);
  await room.run(5);
  room.crash("trials");
  await room.run(5.5);
  assert.equal(room.now()!.status, "finished");

  const { steps, interruptions } = await readRun(room.file());
  assert.deepEqual(steps[0].trials.map(({ lamp, ending, x_m }) => [lamp, ending, Math.abs(x_m[0]) < 0.007]), [[
    8,
    "wall",
    true,
  ], [2, "wall", true]]);
  assert.match(
    interruptions.map(({ cause }) => cause).join(),
    /paused on request.,robot dropped out(,its agent was restarted){3}$/,
  );
});

Deno.test("the wizard balances the two sides, and refuses an electrode that evokes nothing", async () => {
  const calibrate = (placement: string) =>
    innervate("calibrate", "tissue", "--twin", "--json", "--set", `agents.twin.tissue.placement=${placement}`);
  const { before, after, summary } = (await calibrate("[[0.1, 0.3], [0.6, 0.1]]")).json();
  assert.ok(before.imbalance > 0.25, JSON.stringify({ before, after }));
  assert.ok(after.imbalance < 0.05, JSON.stringify({ before, after }));
  assert.ok(summary.some(({ label, value }: Record<string, string>) => /seeks/.test(label) && value === "direct"));
  const refused = await calibrate("[[0.3, 0], [0.3, 0]]");
  assert.ok(refused.code === 1, refused.stderr);
  assert.ok(/Pulses on the right evoke nothing/.test(refused.stderr), refused.stderr);
});
