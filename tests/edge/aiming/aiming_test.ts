import assert from "node:assert/strict";
import * as fc from "fast-check";
import { angleBetween_deg, subtract } from "../../../core/vector.ts";
import { allocate } from "../../../edge/aiming/allocation.ts";
import { Head } from "../../../edge/aiming/head.ts";
import { anglesOf, rotationOf } from "../../../edge/aiming/rotation.ts";
import { MovingHead } from "../../../exhibit/twin/moving_head.ts";

const HANGING = {
  x_m: 0,
  y_m: 0,
  z_m: 5,
  yaw_deg: 0,
  pitch_deg: 0,
  roll_deg: 0,
  pan_deg: [-270, 270],
  tilt_deg: [-135, 135],
};
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
const pose = fc.record({ yaw_deg: between(-180, 180), pitch_deg: between(-90, 90), roll_deg: between(-180, 180) });

Deno.test("a head 5 m up reaches a place 5 m along y at 45° of tilt, in every way that its travel allows", () => {
  const head = new Head(HANGING);
  const ways = head.solutions([0, 5, 0]).map((joints) => [head.pan_deg(joints), head.tilt_deg(joints)].map(Math.round));
  assert.deepEqual(ways, [[-270, 45], [90, 45], [-90, -45], [270, -45]]);
  assert.deepEqual(head.solutions([0.1, 0, 9]), []);
});

Deno.test("however a head is mounted, the twin's own kinematics point where the agent's solution says", async () => {
  const place = fc.tuple(between(-9, 9), between(-9, 9), between(0, 2));
  let solved = 0;
  await fc.assert(fc.property(pose, place, fc.boolean(), (angles, place, reversed) => {
    const geometry = { ...HANGING, ...angles, pan_deg: reversed ? [265, -265] : [-270, 270] };
    const head = new Head(geometry);
    for (const joints of head.solutions(place)) {
      const twin = new MovingHead(geometry);
      for (let i = 0; i < 300; i++) twin.step(0.02, joints);
      assert.ok(angleBetween_deg(twin.axes().forward, subtract(place, head.origin)) < 1e-3);
      assert.ok(angleBetween_deg(twin.axes().up, head.axes(joints).up) < 1e-3);
      solved++;
    }
  }));
  assert.ok(solved > 100);
});

Deno.test("a rotation comes back from its angles, also on a wall", async () => {
  const examples = [90, -90].map((pitch_deg) => [{ yaw_deg: 30, pitch_deg, roll_deg: 50 }] as [never]);
  await fc.assert(
    fc.property(pose, (angles) => {
      const given = rotationOf(angles);
      const again = rotationOf(anglesOf(rotationOf(angles)));
      assert.ok(given.every((axis, i) => angleBetween_deg(axis, again[i]) < 1e-4));
    }),
    { examples },
  );
});

Deno.test("heads go to claims by priority, stay with them, and are taken only from the lowest", () => {
  const heads = [0, 10].map((x_m) => ({ name: `at-${x_m}`, x_m }));
  const claim = (key: string, x_m: number, more = {}) => ({ key, t_ms: 0, request: { id: key, x_m, y_m: 0, ...more } });
  let held = new Map<typeof heads[0], ReturnType<typeof claim>>();
  const next = (...claims: ReturnType<typeof claim>[]) => {
    // The head at 0 cannot reach beyond 20.
    held = allocate(
      heads,
      claims,
      held,
      ({ x_m }, { request }) => request.x_m - x_m > 20 ? Infinity : Math.abs(request.x_m - x_m),
    );
    return heads.map((head) => held.get(head)?.key);
  };
  assert.deepEqual(next(claim("a", 9)), [undefined, "a"]);
  assert.deepEqual(next(claim("b", 9, { priority: 1 }), claim("a", 1)), ["b", "a"]);
  assert.deepEqual(next(claim("c", 9), claim("b", 9, { priority: 1 }), claim("a", 1)), ["b", "a"]);
  assert.deepEqual(next(claim("c", 0, { priority: 2 }), claim("b", 9, { priority: 1 }), claim("a", 1)), ["b", "c"]);
  assert.deepEqual(next(claim("b", 25)), [undefined, "b"]);
  assert.deepEqual(next(claim("b", 5), claim("d", 0, { head: "at-10", priority: 1 })), ["b", "d"]);
});
