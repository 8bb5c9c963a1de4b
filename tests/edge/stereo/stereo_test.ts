import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { Alignment } from "../../../edge/stereo/alignment.ts";
import { readReel } from "../../../edge/stereo/reel.ts";
import { Retina } from "../../../edge/stereo/retina.ts";
import { EYES, PATCHES, VISUAL_MAPS } from "../../../mqtt/topics/vision.ts";
import { demo } from "../../exhibit/console/demo.ts";
import { scratch, testWith, testWithData } from "../../needs.ts";
import { innervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { virtualRoom } from "../../support/room.ts";
import { until } from "../../support/waiting.ts";

const WIDTH = 160;
const HEIGHT = 120;
const siteText = (keys: string) => `version: 1\nsite: lab\nagents: { stereo: { ${keys} } }`;

/** Blocks that drift left. The right eye sees them 7 pixels further left and 4 lower. */
function film(folder: ReturnType<typeof scratch>, count = 12) {
  const random = new Random(1);
  const blocks = Array.from({ length: 2000 }, () => random.index(256));
  for (const [eye, across, down] of [["left", 0, 4], ["right", 7, 0]] as const) {
    Deno.mkdirSync(`${folder.path}/${eye}`);
    for (let n = 0; n < count; n++) {
      const pixels = Array.from({ length: WIDTH * HEIGHT }, (_, i) => {
        const x = i % WIDTH + across + 2 * n;
        const y = Math.floor(i / WIDTH) + down;
        return blocks[40 * Math.floor(Math.sqrt(y) * 2) + (x >> 3)];
      });
      folder.write(`${eye}/${n}.pgm`, Uint8Array.from([...new TextEncoder().encode("P5 160 120 255\n"), ...pixels]));
    }
  }
}

function ffmpeg(cwd: string, words: string) {
  assert.ok(new Deno.Command("ffmpeg", { args: words.split(" "), cwd }).outputSync().success);
}

Deno.test("ON/OFF passes a pixel only when it has changed by more than the threshold", () => {
  const retina = new Retina({ picture: [2, 1], patch: [2, 1], offset_px: 0, coding: "on-off", threshold: 32 });
  assert.deepEqual([...retina.see(Uint8Array.of(100, 100, 100, 100), 0)], [0, 0, 0, 0]);
  assert.deepEqual([...retina.see(Uint8Array.of(132, 133, 67, 100), 0)], [0, 133, 67, 0]);
});

testWith(["ffmpeg"], "folders, videos and one side-by-side video all give patches that line up", async () => {
  using folder = scratch();
  film(folder);
  for (const eye of ["left", "right"]) ffmpeg(folder.path, `-i ${eye}/%d.pgm -c:v ffv1 ${eye}.mkv`);
  ffmpeg(folder.path, "-i left.mkv -i right.mkv -filter_complex hstack -c:v ffv1 both.mkv");
  const seen = new Set<string>();
  for (const cameras of ["file:left, file:right", "file:left.mkv, file:right.mkv", "file:both.mkv"]) {
    await using room = await virtualRoom(
      folder.write("site.yaml", siteText(`cameras: [${cameras}], coding: raw, offset_px: 7`)),
    );
    const eyes = room.watcher.collect(EYES);
    const patches = room.watcher.collect(PATCHES);
    await room.run(1);
    const { grey } = patches.at(-1)!;
    assert.equal(eyes.at(-1)!.vertical_px, 4);
    assert.deepEqual(grey.slice(26 * 26), grey.slice(0, 26 * 26));
    assert.ok(new Set(patches.map(({ grey }) => `${grey}`)).size >= 12);
    seen.add(`${grey}`);
  }
  assert.equal(seen.size, 1);
});

testWith(["ffmpeg"], "check names pictures that are missing, damaged or out of step", async () => {
  using folder = scratch();
  film(folder, 3);
  const refuses = async (cameras: string, message: RegExp) => {
    const { code, stderr } = await innervate("check", folder.write("site.yaml", siteText(`cameras: [${cameras}]`)));
    assert.ok(code === 2, stderr);
    assert.ok(message.test(stderr), stderr);
  };
  await refuses("file:left, file:rihgt", /rihgt.*cannot read it/);
  await refuses("file:site.yaml", /is not a video/);
  Deno.copyFileSync(`${folder.path}/left/0.pgm`, `${folder.path}/left/3.pgm`);
  await refuses("file:left, file:right", /has 3 images, and .*left has 4/);
  folder.write("right/3.pgm", "not a picture");
  await refuses("file:left, file:right", /3\.pgm.*is not an image/);
});

testWithData("KITTI's rectified pairs are found aligned, and a shift of them is found", async (data) => {
  const pairs = await readReel([`${data}/stereo/left`, `${data}/stereo/right`], [WIDTH, HEIGHT]);
  assert.equal(pairs.length, 51);
  for (const shift of [0, 5, -9]) {
    const alignment = new Alignment(WIDTH, HEIGHT);
    const right = WIDTH * HEIGHT;
    const rows = WIDTH * shift;
    for (const pair of pairs) {
      alignment.add(Uint8Array.from(pair).copyWithin(right + Math.max(0, rows), right + Math.max(0, -rows)));
    }
    assert.equal(alignment.vertical_px, shift);
  }
});

testWith(["ffmpeg"], "whole pictures go to the maps over HTTP with a login, and not over the broker", async () => {
  using folder = scratch();
  film(folder);
  folder.write("secret", "correct horse");
  const login = "username: eyes, password: { file: secret }";
  const site = `version: 1\nsite: lab\nagents: { console: {}, vision: { ${login} },
    stereo: { cameras: [file:left, file:right], patch: [160, 120], server: { ${login} } } }`;
  await using run = await demo(folder.write("site.yaml", site));
  await using watcher = await probe("watcher", onPort(run.mqttPort));
  const eyes = watcher.collect(EYES);
  const patches = watcher.collect(PATCHES);
  const maps = watcher.collect(VISUAL_MAPS);
  await until("growth", () => maps.at(-1)?.iterations! > 10);
  assert.deepEqual([maps.at(-1)!.dominance.length, patches], [WIDTH * HEIGHT, []]);
  const stranger = await fetch(eyes.at(-1)!.url!);
  await stranger.body?.cancel();
  assert.equal(stranger.status, 401);
});

testWith(["ffmpeg"], "cameras that are not there raise an alert", async () => {
  using folder = scratch();
  await using room = await virtualRoom(folder.write("site.yaml", siteText("cameras: [/dev/video98, /dev/video99]")));
  await room.run(11);
  assert.match(room.alerts.get("stereo/cameras")!, /give no pictures.*Check the cameras/);
});
