import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { miss_m as solvedMiss_m, solve } from "../../calibration/centring/solve.ts";
import { leastSquares } from "../../calibration/least_squares.ts";
import { Random } from "../../core/random.ts";
import { Head } from "../../edge/aiming/head.ts";
import { LightsTechnician } from "../../exhibit/components/lights/twin/technician.ts";
import { MASTER, type Rig } from "../../mqtt/topics/lights.ts";
import { STEER, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import { mac, onTwin, siteText } from "../edge/lights/stage.ts";
import { demo } from "../exhibit/console/demo.ts";
import { ROOT, scratch, testWith } from "../needs.ts";
import { stranger } from "../support/brokers.ts";
import { innervate, launch } from "../support/cli.ts";
import { eventually, until } from "../support/waiting.ts";

const FLOOR = { floor: { shape: "square", grid: { columns: 7, rows: 7, pitch_m: 1.8 } } };
const AGENTS = { floor: { rings: { a: { link: "twin", tiles: "0..48" } } }, calibration: {} };
const FINGERS = { fingers: { one: mac(1, -4, 3), two: mac(14, 1, 0) } };

Deno.test("least squares finds the floor of Rosenbrock's valley", () => {
  const { values } = leastSquares([-1.2, 1], ([x, y]) => [10 * (y - x * x), 1 - x]);
  assert.ok(values.every((value) => Math.abs(value - 1) < 1e-4), `${values}`);
});

Deno.test("a head is solved though it hangs any way round, has its pan reversed, or is on a wall", () => {
  const tiles = [[-6, -5], [6, 5], [6, -5], [-6, 5], [0, 2], [3, -1], [-3, 0], [0, -5], [2, 5]];
  const cases = [[{}, { yaw_deg: 137 }], [{}, { yaw_deg: -70, pan_deg: [265, -265] }], [
    { x_m: 7, pitch_deg: 90 },
    { pitch_deg: 84, yaw_deg: 8, roll_deg: -9 },
  ]];
  for (const [planned, found] of cases) {
    const level = { x_m: 1, y_m: 1, z_m: 5, yaw_deg: 0, pitch_deg: 0, roll_deg: 0 };
    const nominal = { ...level, pan_deg: [-270, 270], tilt_deg: [-135, 135], ...planned };
    const truth = new Head({ ...nominal, z_m: 4.8, tilt_deg: [-144, 145], ...found });
    const sight = ([x_m, y_m]: number[], i: number) => {
      const ways = truth.solutions([x_m, y_m, 0]);
      return { tile: "", x_m, y_m, ...ways[i % ways.length] };
    };
    const head = solve(nominal, tiles.map(sight));
    assert.ok([0, 1, 2].every((way) => solvedMiss_m(head, sight([-4, 3], way)) < 0.01), JSON.stringify(found));
    assert.ok(Math.abs(head.panTravel_deg - truth.panTravel_deg) < 1);
    assert.ok(Math.abs(head.tiltTravel_deg - 289) < 1);
  }
});

Deno.test("calibrate lights --twin brings misplaced fingers within 10 cm", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", siteText(FINGERS, AGENTS, FLOOR));
  const { code, json, stderr } = await innervate(
    "calibrate",
    "lights",
    file,
    "--twin",
    "--state",
    folder.path,
    "--json",
  );
  assert.equal(code, 0, stderr);
  const { before, after } = json();
  assert.ok(before.median_m > 0.3, JSON.stringify(json()));
  assert.ok(after.worst_finger_p95_m < 0.1, JSON.stringify(json()));
  assert.ok(after.dark === 0, JSON.stringify(json()));
  assert.ok(existsSync(`${folder.path}/lights/calibration.json`));

  // A finger that the site file has since moved loses its calibration, and the other keeps its own.
  const moved = folder.write(
    "site.yaml",
    siteText({ fingers: { ...FINGERS.fingers, two: mac(14, 2, 0) } }, AGENTS, FLOOR),
  );
  await using site = await demo(moved, "--state", folder.path);
  await using monitor = await stranger(site.mqttPort, "innervate/lab/lights/rig", "homie/5/+/$alert/+");
  const rig: Rig = JSON.parse(await until("the rig", () => monitor.on("innervate/lab/lights/rig")[0]));
  assert.deepEqual(rig.fingers.map(({ measured }) => measured !== undefined), [true, false]);
  assert.match(
    await until("an alert", () => monitor.on("homie/5/lab--lights/$alert/calibration")[0]),
    /of two has changed/,
  );
});

Deno.test("the wizard names a point that was centred on the wrong tile, and goes on after a restart", async () => {
  const twin = { mounting_error: 1, group_size: 0 };
  await using room = await onTwin({ fingers: { one: mac(1, -4, 3) } }, { twin, agents: AGENTS, rest: FLOOR });
  const { bus } = room.watcher;
  const steer = (request: Steer) => bus.request(STEER, "calibration", request);
  const site = { space: { cells: room.plan } } as never;
  const technician = new LightsTechnician({
    client: room.watcher as never,
    site,
    twin: "twin",
    random: new Random(1),
    steer,
  });
  const runs: WizardRun[] = [];
  const once = new Set<string>();
  const first = (pattern: RegExp, { prompt }: WizardRun) =>
    pattern.test(prompt.text) && !once.has(pattern.source) && once.add(pattern.source);
  await room.run(5);
  bus.subscribe(WIZARD, async ({ run }) => {
    if (!run) return;
    runs.push(run);
    if (first(/point 7 of/, run)) return room.crash("calibration");
    if (run.status === "paused") return steer({ action: "resume" });
    const beside = () => room.plan.layout.tiles[room.plan.neighbours(run.prompt.target!)[0]];
    const place = first(/point 3 of/, run) ? beside() : run.prompt.place;
    const answer = await technician.follow({ ...run, prompt: { ...run.prompt, place } });
    if (answer) steer(answer);
  });
  await room.ask(STEER, "calibration", { action: "start", subject: "lights" });
  for (let s = 0; s < 300 && runs.at(-1)!.status !== "review"; s++) await room.run(1);

  const problems = [...new Set(runs.flatMap(({ prompt }) => prompt.problem ?? []))];
  assert.equal(problems.length, 1, `${problems}`);
  assert.match(problems[0], /^Point 3, on tile \d+, is \d{2,3} cm from where the others put it/);
  assert.ok(runs.some(({ status }) => status === "paused"));
  assert.equal(runs.filter(({ prompt }) => /point 1 of/.test(prompt.text)).length, 1);
  assert.match(runs.at(-1)!.summary[1].value, /^check \d cm off/);
  assert.equal(room.rig().fingers[0].measured, undefined);
  await room.ask(STEER, "calibration", { action: "accept" });
  assert.ok(room.rig().fingers[0].measured);
});

Deno.test("the wizard says why a beam cannot be seen", async () => {
  await using room = await onTwin(FINGERS, { twin: { group_size: 0 }, agents: AGENTS, rest: FLOOR });
  const views = room.watcher.collect(WIZARD);
  await room.run(1);
  await room.ask(STEER, "calibration", { action: "start", subject: "lights" });
  await room.run(0.5);
  await assert.rejects(room.ask(STEER, "calibration", { action: "nudge", pan_deg: 1 }), /nothing to steer/);
  for (const choice of ["skip", "measure"]) await room.ask(STEER, "calibration", { action: "answer", choice });
  await room.run(1);
  assert.match(views.at(-1)!.run!.prompt.problem!, /The lamp of two is waiting/);
  await room.run(8);
  assert.deepEqual([views.at(-1)!.run!.prompt.problem, [...(await room.shining()).keys()]], [undefined, ["two"]]);
  await room.ask(MASTER, "lights", { blackout: true });
  await room.run(1);
  assert.match(views.at(-1)!.run!.prompt.problem!, /blacked out/);
});

Deno.test("on a site with no fingers the wizard says so, and can be finished to make way for another", async () => {
  const lights = { ambient: { lamp: { fixture: "rgb", universe: mac(1, 0, 0).universe, address: 1 } } };
  await using room = await onTwin(lights, { twin: { group_size: 0 }, agents: AGENTS, rest: FLOOR });
  const views = room.watcher.collect(WIZARD);
  const steer = async (request: Steer) => {
    await room.ask(STEER, "calibration", request);
    await room.run(0.5);
    return views.at(-1)!.run!;
  };
  await room.run(1);
  assert.match((await steer({ action: "start", subject: "lights" })).prompt.problem!, /has no fingers/);
  assert.equal((await steer({ action: "answer", choice: "finish" })).summary[0].value, "0 of 0");
  await steer({ action: "accept" });
  assert.equal((await steer({ action: "start", subject: "floor" })).subject, "floor");
});

testWith(["socat"], "at a terminal, arrow keys and typed degrees steer the beam", async () => {
  using folder = scratch();
  const file = folder.write("site.yaml", siteText(FINGERS, AGENTS, FLOOR));
  await using site = await demo(file);
  await using monitor = await stranger(site.mqttPort, "innervate/lab/calibration/steer");
  const command = `${Deno.execPath()} run -qA exhibit/cli/main.ts calibrate lights "$SITE" --broker "$BROKER"`;
  const script = folder.write("run.sh", `exec ${command}\n`);
  const env = { SITE: file, BROKER: `mqtt://127.0.0.1:${site.mqttPort}` };
  await using terminal = launch("socat", ["-", `exec:sh ${script},pty,stderr,setsid,ctty`], {
    stdin: "piped",
    cwd: ROOT,
    env,
  });
  const sees = (text: string) => until(text, () => terminal.output.stdout.includes(text));
  await sees("Measure it");
  await terminal.press("\r");
  await sees("[← →] pan");
  await terminal.press("\x1b[C\x1b[6~\x1b[Btilt -2,5\r\x03");
  await sees("The calibration is unfinished");
  await eventually(() => {
    const nudges = monitor.on("innervate/lab/calibration/steer").map((text) => JSON.parse(text))
      .filter(({ action }) => action === "nudge").map(({ pan_deg = 0, tilt_deg }) => [pan_deg, tilt_deg]);
    assert.deepEqual(nudges, [[1, 0], [0, -0.3], [0, -2.5]]);
  });
});
