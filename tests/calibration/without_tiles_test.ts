import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { PRESS } from "../../mqtt/topics/twin.ts";
import { STEER, WIZARD } from "../../mqtt/topics/wizard.ts";
import { mac, onTwin, siteText as lightsSite } from "../edge/lights/stage.ts";
import { siteText as microphonesSite } from "../edge/microphones/stage.ts";
import { IS_LONG, scratch } from "../needs.ts";
import { innervate } from "../support/cli.ts";

const SPACE = { width_m: 8, depth_m: 6 };
const MARKS = Object.fromEntries(
  [-3.5, -1.2, 1.2, 3.5].flatMap((x_m, column) =>
    [-2.5, 0, 2.5].map((y_m, row) => [`${"abc"[row]}${column + 1}`, [x_m, y_m]])
  ),
);
const TRACKER = { "outside-tracker": { format: "tuio", link: "twin" } };
const FINGERS = { fingers: { one: mac(1, -2, 1) } };
const WAYS = {
  "tape marks": { agents: {}, rest: { space: { ...SPACE, marks: MARKS } } },
  "a tracked technician": { agents: TRACKER, rest: { space: SPACE } },
};

function gazersSite(agents, rest) {
  const dome = {
    mount: { x_m: 3.5, y_m: 0, z_m: 3.5, yaw_deg: 180 },
    camera: { model: "evi-d70", link: "twin", protocol: "ip" },
    video: { source: "twin", upside_down: true },
  };
  const gazers = { gazers: { dome } };
  return JSON.stringify({ version: 1, site: "lab", agents: { ...agents, gazers }, ...rest });
}

async function calibrate(subject, text) {
  using folder = scratch();
  const file = folder.write("site.yaml", text);
  const { code, json, stderr } = await innervate(
    "calibrate",
    subject,
    file,
    "--twin",
    "--state",
    folder.path,
    "--json",
  );
  assert.equal(code, 0, stderr);
  assert.ok(existsSync(`${folder.path}/${subject}/calibration.json`));
  return json();
}

for (const [way, { agents, rest }] of Object.entries(WAYS)) {
  Deno.test(`with ${way} in place of tiles, a misplaced finger comes within 10 cm`, async () => {
    const { before, after } = await calibrate("lights", lightsSite(FINGERS, agents, rest));
    assert.ok(before.median_m > 0.3, JSON.stringify(before));
    assert.ok(after.worst_finger_p95_m < 0.1, JSON.stringify(after));
  });

  Deno.test(`with ${way} in place of tiles, a gazer comes to look within 1.5°`, async () => {
    const { before, after } = await calibrate("gazers", gazersSite(agents, rest));
    assert.ok(before.median_deg > 3, JSON.stringify(before));
    assert.ok(after.p95_deg < 1.5, JSON.stringify(after));
  });

  // Simulating the sound is slow.
  if (way !== "tape marks" && !IS_LONG) continue;
  Deno.test(`with ${way} in place of tiles, misplaced microphones come to place claps`, async () => {
    const { before, after } = await calibrate("microphones", microphonesSite({}, agents, rest));
    assert.ok(before.within_33cm < 0.5, JSON.stringify(before));
    assert.ok(after.within_33cm >= 0.9, JSON.stringify(after));
  });
}

Deno.test("a point is taken only while one person is tracked near its place", async () => {
  const agents = { ...TRACKER, calibration: {} };
  await using room = await onTwin(FINGERS, { twin: { group_size: 0 }, agents, rest: { space: SPACE } });
  const views = room.watcher.collect(WIZARD);
  const prompt = () => views.at(-1).run.prompt;
  const centreWith = async (pressers) => {
    const { x_m, y_m } = prompt().place;
    for (const [i, presser] of pressers.entries()) {
      await room.ask(PRESS, "twin", { presser, x_m: x_m + 0.5 * i, y_m, kg: 70 });
    }
    await room.run(1.5);
    await room.ask(STEER, "calibration", { action: "answer", choice: "centred" });
    await room.run(4);
  };
  await room.run(10);
  await room.ask(STEER, "calibration", { action: "start", subject: "lights" });
  await room.run(0.5);
  await room.ask(STEER, "calibration", { action: "answer", choice: "measure" });
  for (const pressers of [[], ["technician", "visitor"]]) {
    await centreWith(pressers);
    assert.match(prompt().text, /point 1 of 9: stand near the place shown on the plan/);
    assert.match(prompt().problem, /Exactly one person must be tracked/);
  }
  await centreWith(["technician"]);
  assert.match(prompt().text, /point 2 of 9/);
});

Deno.test("a site with lights and no space is told what the wizard lacks", async () => {
  await using room = await onTwin(FINGERS, { agents: { calibration: {} } });
  await room.run(1);
  await assert.rejects(
    room.ask(STEER, "calibration", { action: "start", subject: "lights" }),
    /the lights cannot be calibrated: .* neither a space nor a floor/,
  );
});
