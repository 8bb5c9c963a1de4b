// The site that joins the publications' systems, judged by the twin's truth.
import assert from "node:assert/strict";
import { join } from "node:path";
import { onFloor, type Vector } from "../../core/vector.ts";
import { openStage } from "../../exhibit/experiments/stage.ts";
import { SAY } from "../../mqtt/topics/bridge.ts";
import { MAKE_SOUND } from "../../mqtt/topics/microphones.ts";
import { WEIGHTS } from "../../mqtt/topics/network.ts";
import { HANDLE_ROBOT } from "../../mqtt/topics/robot.ts";
import { TONE } from "../../mqtt/topics/speech.ts";
import { SHINING } from "../../mqtt/topics/twin.ts";
import { DATA, ROOT, testWithData } from "../needs.ts";

const BRAIN = ["robot", "avoidance", "overhead", "companion", "network", "bridge", "microphones"];
const QUIET = ["agents.twin.noisiness=0", "agents.twin.group_size=0"];
type Stage = Awaited<ReturnType<typeof openStage>>;

/** How much nearer the robot is 8 s after a clap behind it. */
async function comes(stage: Stage, side: number) {
  const clap = { x_m: 1.8 * side, y_m: -0.8 };
  await stage.ask(HANDLE_ROBOT, { robot: "robot", place: { x_m: 0, y_m: 0.5, heading_rad: Math.PI / 2 } });
  await stage.ask(MAKE_SOUND, { kind: "clap", ...clap });
  await stage.run(8);
  const { x_m, y_m } = await stage.ask(HANDLE_ROBOT, { robot: "robot" });
  return Math.hypot(clap.x_m, clap.y_m - 0.5) - Math.hypot(clap.x_m - x_m, clap.y_m - y_m);
}

Deno.test("the robot roams among visitors, and both fingers stay on it", async () => {
  assert.ok(Deno.readTextFileSync(join(ROOT, "exhibit/sites/companion/companion.ts")).split("\n").length < 50);
  const set = ["agents.twin.mounting_error=0"];
  await using stage = await openStage("companion", { seed: 1, set, agents: [...BRAIN, "lights", "floor"] });
  await stage.run(20);
  const misses_m = [] as number[];
  const places = new Set<string>();
  for (let s = 0; s < 30; s++) {
    await stage.run(1);
    const { x_m, y_m } = await stage.ask(HANDLE_ROBOT, { robot: "robot" });
    places.add(`${Math.round(x_m)},${Math.round(y_m)}`);
    for (const { level, beam } of (await stage.ask(SHINING, {})).lights) {
      const [x, y] = onFloor(beam!.origin as unknown as Vector, beam!.direction as unknown as Vector)!;
      misses_m.push(level > 0.5 ? Math.hypot(x - x_m, y - y_m) : Infinity);
    }
  }
  assert.ok(places.size >= 4, [...places].join(" "));
  assert.ok(
    misses_m.filter((miss_m) => miss_m < 0.185).length >= 0.9 * 60,
    misses_m.map((it) => it.toFixed(2)).join(" "),
  );
});

Deno.test("a clap calls the robot, until it has been scolded for coming, and again once it has been praised", async () => {
  await using stage = await openStage("companion", { seed: 1, set: QUIET, agents: BRAIN });
  await stage.run(1);
  const lesson = async (tone: string | undefined, claps: number) => {
    const nearer_m = [];
    for (let i = 0; i < claps; i++) {
      nearer_m.push(await comes(stage, i % 2 ? 1 : -1));
      if (tone) await stage.ask(SAY, { text: `tone_${tone}` });
    }
    return nearer_m;
  };
  const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  const first = await lesson(undefined, 4);
  const scolded = await lesson("anger", 8);
  const praised = await lesson("happiness", 12);
  const story = JSON.stringify([first, scolded, praised], (_, it) => typeof it === "number" ? +it.toFixed(1) : it);
  assert.ok(mean(first) > 0.6, story);
  assert.ok(mean(scolded.slice(-4)) < 0, story);
  assert.ok(mean(praised.slice(-4)) > 0.6, story);
});

testWithData("through the hall's air, a clap calls it and an angry voice at the lectern weakens that", async () => {
  const voice = join(DATA, "emodb/wav/03a01Wa.wav");
  const set = [...QUIET, `agents.twin.recordings={ scolding: [${JSON.stringify(voice)}] }`];
  await using stage = await openStage("companion", { seed: 1, set, agents: BRAIN, audio: true });
  const tones: string[] = [];
  let weight = NaN;
  stage.bus.subscribe(TONE, ({ emotion }) => tones.push(emotion));
  stage.bus.subscribe(WEIGHTS, ({ projections: [left] }) => weight = left.mean);
  await stage.run(2);
  assert.ok(await comes(stage, -1) > 0.3);
  const before = weight;
  await stage.ask(MAKE_SOUND, { kind: "scolding", x_m: -2.85, y_m: 2, z_m: 1.4 });
  await stage.run(4);
  assert.deepEqual(tones, ["anger"]);
  assert.ok(weight < before - 0.05, `${before}, ${weight}`);
});
