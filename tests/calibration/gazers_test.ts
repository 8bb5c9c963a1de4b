import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { HIGHLIGHT } from "../../mqtt/topics/floor.ts";
import { CAMERA_FAULT, OVERRIDE_GAZER } from "../../mqtt/topics/gazers.ts";
import { STEER, WIZARD } from "../../mqtt/topics/wizard.ts";
import { STUDIO, studio } from "../edge/gazers/studio.ts";
import { scratch } from "../needs.ts";
import { innervate } from "../support/cli.ts";

type Studio = Awaited<ReturnType<typeof studio>>;

/** Runs the wizard until it stops by itself. */
async function calibrate(room: Studio) {
  const shown = room.watcher.collect(WIZARD);
  await room.ask(STEER, "calibration", { action: "start", subject: "gazers" });
  while (shown.at(-1)!.run!.status === "running") await room.run(2);
  const run = shown.at(-1)!.run!;
  return { ...run, rows: Object.fromEntries(run.summary.map(({ label, value }) => [label, value])) };
}

async function aimed(room: Studio, gazer: string, [x_m, y_m, z_m]: number[]) {
  await room.ask(OVERRIDE_GAZER, "gazers", { gazer, at: { x_m, y_m, z_m } });
  await room.run(5);
  return await room.sight(gazer, [x_m, y_m, z_m]);
}

Deno.test("unattended, every build of gazer comes to look within 0.5° and to frame within 5 %", async () => {
  const { before, after, summary } = (await innervate("calibrate", "gazers", STUDIO, "--twin", "--json")).json();
  assert.equal(summary[0].value, "3 of 3");
  assert(before.median_deg > 3, JSON.stringify(before));
  assert(before.framing_p95 > 0.15, JSON.stringify(before));
  assert(after.worst_deg < 0.5, JSON.stringify(after));
  assert(after.framing_p95 < 0.05, JSON.stringify(after));
});

Deno.test("it sets aside tiles that someone hides, names a blind gazer, and changes nothing until accepted", async () => {
  using folder = scratch();
  const standing = [[-0.9, -0.7], [0.3, -1.4], [-2, 0.3], [1, 0.2]]
    .flatMap(([x, y], id) => Array.from({ length: 900 }, (_, t) => `${t},${id + 1},${x},${y}`));
  const crowd = folder.write("crowd.csv", ["t_s,id,x_m,y_m", ...standing].join("\n"));
  const settings = "agents.gazers.gazers.yoke.settings={ effect: negative, mirror: true }";
  await using room = await studio([`agents.twin.crowd=${crowd}`, settings], 2);
  await room.ask(CAMERA_FAULT, "twin", { gazer: "dome", fault: "covered" });
  await room.ask(CAMERA_FAULT, "twin", { gazer: "shelf", fault: "silent" });
  const flashes_ms: number[] = [];
  let wasLit = false;
  const overheard = { ...HIGHLIGHT, kind: "event" as const };
  room.watcher.bus.subscribe(overheard, ({ tiles }) => {
    if (tiles!.length > 0 && !wasLit) flashes_ms.push(room.clock.now_ms());
    wasLit = tiles!.length > 0;
  });
  const { status, rows } = await calibrate(room);
  assert.equal(status, "review");
  assert.equal(rows["Gazers calibrated"], "1 of 3");
  assert.match(rows.yoke, /and \d+ set aside/);
  assert.match(rows.dome, /Not calibrated: it saw no tile blink/);
  assert.match(rows.shelf, /Not calibrated: its camera on twin does not answer/);
  assert(flashes_ms.length > 40);
  assert(flashes_ms.every((at_ms, i) => i === 0 || at_ms - flashes_ms[i - 1] > 500));

  const file = join(room.state, "gazers/calibration.json");
  assert((await aimed(room, "yoke", [2, 1, 0.9])).miss_deg > 2);
  assert(!existsSync(file));
  await room.ask(STEER, "calibration", { action: "accept" });
  room.crash("gazers");
  await room.run(2);
  assert.deepEqual(room.announced().gazers.map(({ measured }) => !!measured), [true, false, false]);
  // From 4 m to 30 m, a person fills the same share of the picture.
  for (const place of [[-1, -1, 0.9], [2, 1, 0.9], [20, 16, 0.9]]) {
    const { miss_deg, frame_m } = await aimed(room, "yoke", place);
    assert(miss_deg < 0.5, `${place}: ${miss_deg}°, ${frame_m} m`);
    assert(Math.abs(frame_m - 2.2) < 0.11, `${place}: ${miss_deg}°, ${frame_m} m`);
  }
});

Deno.test("with no gazer that can be calibrated, it pauses and gives each one's cause", async () => {
  await using room = await studio(["agents.gazers.gazers.shelf.mount.yaw_deg=90"]);
  await room.ask(CAMERA_FAULT, "twin", { gazer: "yoke", fault: "silent" });
  await room.ask(CAMERA_FAULT, "twin", { gazer: "dome", fault: "busy" });
  const { status, prompt } = await calibrate(room);
  assert.equal(status, "paused");
  assert.match(prompt.problem!, /yoke: .*does not answer.*dome: .*always busy.*shelf: it cannot turn to the floor/);
});
