import assert from "node:assert/strict";
import { join } from "node:path";
import ts from "typescript";
import { openStage } from "../../exhibit/experiments/stage.ts";
import { serveOnLoopback } from "../../exhibit/twin/loopback.ts";
import { ARENA } from "../../mqtt/topics/robot.ts";
import { emulatedUno } from "../edge/floor/firmata/uno.ts";
import { scratch, testWith } from "../needs.ts";
import { stranger } from "../support/brokers.ts";
import { innervate } from "../support/cli.ts";
import { plugIn } from "../support/serial.ts";
import { until } from "../support/waiting.ts";
import { blocksOf, reader, save } from "./reader.ts";

testWith(
  ["socat", "npm"],
  "the tutorial for tiles leads from the twin to an Uno that runs StandardFirmata",
  async () => {
    using devices = scratch();
    const port = join(devices.path, "ttyACM0");
    await using lesson = reader("tutorials/tiles.md", (code) => code.replace("/dev/ttyACM0", port));
    await lesson.followTo("rehearse");
    assert.match(lesson.stdout, /sleep/);

    const uno = await emulatedUno();
    const knob = (volts: number) => uno.volts.splice(0, 6, volts, volts, volts, 3.3, 3.3, 3.3);
    knob(0.5);
    using server = await serveOnLoopback(uno.device);
    const cable = await plugIn(port, server.port);
    await using stack = new AsyncDisposableStack();
    stack.defer(() => (cable.kill(), cable.status.then(() => {})));
    let ran_ms = performance.now();
    stack.adopt(
      setInterval(() => uno.run(Math.ceil(Math.min(100, -ran_ms + (ran_ms = performance.now())))), 10),
      clearInterval,
    );
    await lesson.followTo("innervate up");
    await using bus = await stranger(lesson.mqttPort, "innervate/mini/tracker/tracks", "homie/5/mini--floor/#");
    const isStoodOn = () =>
      JSON.parse(bus.on("innervate/mini/tracker/tracks").at(-1) ?? "{}").tracks
        ?.some(({ x_m, y_m, weight_kg }) => Math.hypot(x_m, y_m) < 0.3 && weight_kg > 150);
    // The board has answered once it is sent a colour, and its first readings are taken as nobody.
    await until("the board's colours", () => uno.heard.includes(0xe3));
    let turned_ms = 0;
    await until("someone heavier than any simulated visitor on the centre tile", () => {
      const phase_ms = (performance.now() - (turned_ms ||= performance.now())) % 8000;
      knob(phase_ms < 3000 ? 0.5 : 2);
      return isStoodOn();
    });
    await until("the LEDs", () => Math.max(...uno.duties().slice(0, 3)) > 50);
    await lesson.finish();
  },
);

Deno.test("the tutorial's behaviour is under 40 lines, paints, and is reloaded on save unless it is wrong", async () => {
  const { code } = blocksOf("tutorials/behaviour.md").find(({ language }) => language === "ts")!;
  assert.ok(code.split("\n").length < 40);
  await using lesson = reader("tutorials/behaviour.md");
  await lesson.followTo("innervate demo");
  await using bus = await stranger(lesson.mqttPort, "innervate/ada/threads/paint");
  const press = (presser: string, x_m: number) =>
    bus.publish("innervate/ada/twin/press", JSON.stringify({ presser, x_m, y_m: 4, kg: 70 }));
  // The last dab's red and blue, each of which is all or nothing.
  const paints = (what: string, [red, blue]: boolean[]) =>
    until(what, async () => {
      await Promise.all([press("a", 2), press("b", 4)]);
      const dab = bus.heard.at(-1)?.bytes.subarray(-6);
      return dab && dab[2] === 255 * Number(red) && dab[3] === 102 && dab[4] === 255 * Number(blue);
    });
  await paints("orange threads", [true, false]);
  await lesson.followTo("[0, 0.4, 1]");
  await paints("blue threads", [false, true]);

  const { output } = lesson.running!;
  Deno.writeTextFileSync(join(lesson.folder, "my-room/threads.ts"), "\nconst = 1;");
  await until(
    "the complaint",
    () => /threads\.ts:2: cannot be loaded.*\nThe last version goes on running/.test(output.stderr),
  );
  bus.heard.length = 0;
  await paints("blue threads still", [false, true]);
  assert.equal(output.stderr.match(/Reloaded threads\./g)?.length, 1);
  await lesson.finish();
});

Deno.test("the tutorial's network brakes the far wheel, and takes the robot through the maze", async () => {
  await using lesson = reader("tutorials/robot.md");
  await lesson.followTo("innervate run");
  const [left, right] = [...lesson.stdout.matchAll(/([\d.]+)\S* Hz/g)].map(([, rate]) => Number(rate));
  assert.ok(left < 1, lesson.stdout);
  assert.ok(right > 30, lesson.stdout);
  await lesson.followTo("network: brain.ts");
  {
    await using stage = await openStage(join(lesson.folder, "my-robot"), { seed: 1, agents: ["robot", "network"] });
    let isThrough = false;
    stage.bus.subscribe(
      ARENA,
      ({ robots: [it] }) => isThrough ||= it.x_m > 0.3 * it.length_m && it.y_m > it.width_m / 6,
    );
    for (let s = 0; s < 240 && !isThrough; s += 5) await stage.run(5);
    assert.ok(isThrough);
  }
  await lesson.followTo("weight: 0");
  await until("the reload", () => lesson.running!.output.stderr.includes("Reloaded network."));
  await lesson.finish();
});

Deno.test("in a folder that init made, TypeScript's own compiler accepts every example, and finds a wrong field", async () => {
  using folder = scratch();
  assert.equal((await innervate("init", folder.path, "--from", "companion")).code, 0);
  const files = ["extending.md", "tutorials/behaviour.md", "tutorials/robot.md"].flatMap(blocksOf)
    .flatMap(({ language, code }) => language === "ts" ? save(folder.path, code) : []);
  const wrong = folder.write("wrong.ts", Deno.readTextFileSync(files[0]).replace("({ age_s })", "({ age_s, height })"));
  const { config } = ts.readConfigFile(join(folder.path, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, folder.path);
  const program = ts.createProgram(fileNames, options);
  const faults = (file: string) =>
    program.getSemanticDiagnostics(program.getSourceFile(file)!).map(({ messageText }) =>
      ts.flattenDiagnosticMessageText(messageText, " ")
    );
  assert.deepEqual([...files, join(folder.path, "companion.ts")].flatMap(faults), []);
  assert.match(faults(wrong).join(), /Property 'height' does not exist/);
});
