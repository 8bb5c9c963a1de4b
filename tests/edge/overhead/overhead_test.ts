import assert from "node:assert/strict";
import { wrapped } from "../../../core/odometry.ts";
import { overheadConfig } from "../../../edge/overhead/config.ts";
import { Locator } from "../../../edge/overhead/locator.ts";
import { SIGHTING } from "../../../mqtt/topics/trials.ts";
import { scratch, testWith } from "../../needs.ts";
import { startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { freePort, until } from "../../support/waiting.ts";

/** ffmpeg's own drawing, at 960 by 720, of a robot 150 pixels right of the middle and 90 above, that faces up. */
const PX_PER_M = 360 / 0.3048;
const DISCS = [[630, 251.1, "32:80:224"], [613.6, 279.4, "224:32:32"], [646.4, 279.4, "240:120:192"]] as const;
const TRUTH = { x_m: 150 / PX_PER_M, y_m: 90 / PX_PER_M, heading_rad: Math.PI / 2 };

function scene(discs: readonly (readonly [number, number, string])[], cover = "0") {
  const channel = (c: number) =>
    discs.reduce(
      (rest, [x, y, rgb]) => `if(lt(hypot(X+.5-${x},Y+.5-${y}),13)*not(${cover}),${rgb.split(":")[c]},${rest})`,
      "90",
    );
  return `color=s=960x720,format=gbrp,geq=${
    [..."rgb"].map((name, c) => `${name}='(1-X/2400)*${channel(c)}'`).join(":")
  },noise=alls=12`;
}

function ffmpeg(graph: string, ...output: string[]) {
  const { success, stdout, stderr } = new Deno.Command("ffmpeg", {
    args: ["-v", "error", "-f", "lavfi", "-i", graph, ...output],
  }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return stdout;
}

function assertAt(found: typeof TRUTH | undefined, truth = TRUTH) {
  assert.ok(found, JSON.stringify(found));
  assert.ok(Math.hypot(found.x_m - truth.x_m, found.y_m - truth.y_m) < 0.0015, JSON.stringify(found));
  assert.ok(Math.abs(wrapped(found.heading_rad - truth.heading_rad)) < 0.06, JSON.stringify(found));
}

testWith(["ffmpeg"], "the robot is found by three discs, by any two, and among things of the same colours", () => {
  const locate = (graph: string, keys = {}) =>
    new Locator(overheadConfig().parse({ camera: "twin", ...keys }))
      .locate(ffmpeg(graph, "-frames:v", "1", "-s", "320x240", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"));
  const cases = [
    [scene(DISCS), 3],
    ...[0, 1, 2].map((hidden) => [scene(DISCS.toSpliced(hidden, 1)), 2] as const),
    [scene(DISCS, "lt(Y,250)"), 2],
    [scene([...DISCS, [400, 400, DISCS[1][2]], [500, 500, DISCS[0][2]]]), 3],
  ] as const;
  for (const [graph, discs] of cases) {
    const found = locate(graph);
    assertAt(found);
    assert.equal(found!.discs, discs);
  }
  assert.equal(locate(scene([DISCS[0], [400, 400, DISCS[1][2]]])), undefined);
  assertAt(locate(scene(DISCS), { arena: { lamp_1_deg: 90 } }), { x_m: TRUTH.y_m, y_m: -TRUTH.x_m, heading_rad: 0 });
});

testWith(["ffmpeg"], "the agent follows it in a compressed video", async () => {
  using folder = scratch();
  ffmpeg(`${scene(DISCS)},loop=20:1`, "-frames:v", "20", "-pix_fmt", "yuv420p", `${folder.path}/arena.mp4`);
  const port = freePort();
  const site = `version: 1\nsite: lab\nbroker: { url: "mqtt://127.0.0.1:${port}", embedded_on: local }
agents: { overhead: { camera: "file:arena.mp4" } }`;
  await using run = startInnervate([
    "up",
    folder.write("site.yaml", site),
    "--state",
    `${folder.path}/state`,
    "--json",
  ]);
  await run.ready();
  await using watcher = await probe("watcher", onPort(port));
  const sightings = watcher.collect(SIGHTING);
  await until("some sightings", () => sightings.length > 10);
  sightings.forEach((each) => assertAt(each));
});
