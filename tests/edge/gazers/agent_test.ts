import assert from "node:assert/strict";
import { quantile } from "../../../core/arithmetic.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { ADJUST, CAMERA_FAULT, CLIP, OVERRIDE_GAZER, SNAPSHOT } from "../../../mqtt/topics/gazers.ts";
import { AS_PLANNED, STUDIO, studio } from "./studio.ts";

const NAMES = ["yoke", "dome", "shelf"];

Deno.test("each build of gazer that hangs as planned looks where it is told, and says so", async () => {
  await using room = await studio([AS_PLANNED]);
  for (const [x_m, y_m, z_m] of [[1.5, 1, 0.9], [-2, -1, 0]]) {
    room.want(() => NAMES.map((head) => ({ id: head, head, x_m, y_m, z_m })));
    await room.run(5);
    for (const [i, name] of NAMES.entries()) {
      const { miss_deg } = await room.sight(name, [x_m, y_m, z_m]);
      assert(miss_deg < 0.1, `${name} is ${miss_deg}° off`);
      const { direction } = await room.truth(name);
      assert(room.views.at(-1)!.views[i].direction.every((each, axis) => Math.abs(each - direction[axis]) < 0.002));
    }
  }
  assert.deepEqual([...room.alerts], []);
});

Deno.test("gazers keep a visitor who walks at 1.4 m/s near the middle, and views come at most 10 times a second", async () => {
  await using room = await studio([AS_PLANNED]);
  const turn = () => 0.7 * room.clock.now_ms() / 1000;
  const at = () => ({ x_m: 2 * Math.cos(turn()), y_m: 2 * Math.sin(turn()), z_m: 0.9 });
  room.want(() => NAMES.map((head) => ({ id: head, head, ...at(), vx_m_s: -0.7 * at().y_m, vy_m_s: 0.7 * at().x_m })));
  await room.run(4);
  const before = room.views.length;
  const misses = NAMES.map((): number[] => []);
  for (let i = 0; i < 180; i++) misses[i % 3].push((await room.sight(NAMES[i % 3], Object.values(at()))).miss_deg);
  // The picture reaches 7° or more to each side.
  misses.forEach((each, i) => assert(quantile(each, 0.95) < 5, `${NAMES[i]}: ${quantile(each, 0.95)}°`));
  assert(room.views.length - before > 45);
  assert(room.views.length - before <= 90);
});

Deno.test("gazers go to the highest priorities, the operator outranks them, and a list that is not repeated lapses", async () => {
  await using room = await studio([AS_PLANNED]);
  room.want(() => [1, 4, 3, 2].map((priority) => ({ id: `p${priority}`, priority, x_m: 0, y_m: 0 })));
  await room.run(1);
  assert.deepEqual(Object.values(room.holders()).sort(), ["watcher/p2", "watcher/p3", "watcher/p4"]);
  await room.ask(OVERRIDE_GAZER, "gazers", { gazer: "dome", at: { x_m: 1, y_m: 1 } });
  await room.run(4);
  assert.deepEqual(Object.values(room.holders()).sort(), ["operator", "watcher/p3", "watcher/p4"]);
  assert((await room.sight("dome", [1, 1, 0])).miss_deg < 0.1);
  room.want();
  await room.run(4);
  assert.deepEqual(room.holders(), { dome: "operator" });
  assert.equal((await room.truth("yoke")).zoom, 0);
  await room.ask(OVERRIDE_GAZER, "gazers", { gazer: "dome", at: null });
  await room.run(0.2);
  assert.deepEqual(room.holders(), {});
});

const FAULTS = { silent: /does not answer/, busy: /always busy/, jammed: /never finishes/, refusing: /refuses to set/ };
for (const [fault, text] of Object.entries(FAULTS) as [keyof typeof FAULTS, RegExp][]) {
  Deno.test(`a ${fault} camera loses its gaze to another and has an alert, until it is mended`, async () => {
    await using room = await studio([AS_PLANNED]);
    let y_m = 0;
    room.want(() => [{ id: "a", x_m: -1, y_m }, { id: "b", head: "yoke", priority: 1, x_m: 0, y_m: 0 }]);
    await room.run(4);
    const [victim, other] = room.holders().dome ? ["dome", "shelf"] : ["shelf", "dome"];
    await room.ask(CAMERA_FAULT, "twin", { gazer: victim, fault });
    y_m = 1;
    await room.run(30);
    assert.deepEqual(room.raised, [`gazers/camera-${victim}`]);
    assert.match(room.alerts.get(`gazers/camera-${victim}`)!, text);
    assert.equal(room.holders()[other], "watcher/a");
    await room.ask(CAMERA_FAULT, "twin", { gazer: victim, fault: "none" });
    await room.run(12);
    assert.deepEqual([...room.alerts], []);
  });
}

Deno.test("cameras that restart, and an agent that does, get back to where they were", async () => {
  await using room = await studio([AS_PLANNED]);
  room.want(() => NAMES.map((head) => ({ id: head, head, x_m: 1, y_m: 1 })));
  await room.run(5);
  const before = [];
  for (const name of NAMES) before.push((await room.truth(name)).zoom);
  for (const gazer of NAMES) await room.ask(CAMERA_FAULT, "twin", { gazer, fault: "restart" });
  await room.run(2.5);
  assert.equal((await room.truth("dome")).zoom, 0);
  for (const upset of [() => {}, () => room.crash("gazers")]) {
    upset();
    await room.run(9);
    for (const [i, name] of NAMES.entries()) {
      assert.equal((await room.truth(name)).zoom, before[i]);
      assert((await room.sight(name, [1, 1, 0])).miss_deg < 0.1);
    }
    assert.deepEqual([...room.alerts], []);
  }
});

Deno.test("settings are announced, and orders that cannot be met are refused with the cause", async () => {
  await using room = await studio(["agents.gazers.gazers.dome.settings.effect=sepia"]);
  await room.ask(ADJUST, "gazers", { gazer: "dome", exposure: "manual", iris: 9 });
  assert.deepEqual(room.announced().gazers[1].settings, { effect: "sepia", exposure: "manual", iris: 9 });
  await room.ask(ADJUST, "gazers", { reset: true });
  assert.deepEqual(room.announced().gazers[1].settings, { effect: "sepia" });
  await assert.rejects(room.ask(ADJUST, "gazers", { gain: 2 }), /gain needs the exposure manual, and it is auto/);
  await assert.rejects(room.ask(ADJUST, "gazers", { gazer: "dume" }), /no gazer "dume".*dome/);
  const behind = { gazer: "shelf", at: { x_m: 0, y_m: 20 } };
  await assert.rejects(room.ask(OVERRIDE_GAZER, "gazers", behind), /shelf cannot turn to that place/);
  await assert.rejects(room.ask(SNAPSHOT, "gazers", { gazer: "dome" }), /pictures of visitors are off/);
  await assert.rejects(room.ask(CLIP, "gazers", { gazer: "dome", length_s: 1 }), /pictures of visitors are off/);
  assert.equal(room.announced().url, undefined);
  await room.run(5);
  assert.deepEqual(room.raised, []);
});

Deno.test("mistakes in the site file are named", async () => {
  const cases: [string[], RegExp][] = [
    [["gazers.dome.camera.model=zoom-block"], /dome: a zoom-block cannot turn by itself/],
    [["gazers.dome.camera.address=2"], /address: must be 1 with the protocol ip/],
    [["gazers.dome.camera.link=tcp:cam:1", "gazers.yoke.camera.link=tcp:cam:1"], /yoke has the same link and address/],
    [["gazers.dome.camera.link=nowhere"], /link: must be serial/],
    [["gazers.dome.camera.fov_deg=[3, 48]"], /fov_deg: must be the wide end/],
    [["gazers.dome.settings.iris=3"], /iris needs the exposure manual or iris/],
    [["gazers.yoke.head.universe=dxm"], /no universe "dxm"/],
    [["gazers.yoke.head.address=505"], /passes the end of the universe/],
    [["gazers.yoke.video.source=-f lavfi"], /source: must be \/dev\/videoN/],
    [["gazers.yoke.video.source=concat:a|b"], /source: must be \/dev\/videoN/],
    [["pictures.listen=0.0.0.0"], /needs a username and a password/],
  ];
  for (const [overrides, message] of cases) {
    await assert.rejects(loadSite(STUDIO, KINDS, overrides.map((each) => `agents.gazers.${each}`)), message);
  }
});
