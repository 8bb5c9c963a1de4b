import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gridLayout } from "../../../../core/floor_layout.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { Random } from "../../../../core/random.ts";
import { MODELS } from "../../../../edge/gazers/visca/models.ts";
import { SimulatedCamera } from "../../../../exhibit/components/gazers/twin/camera.ts";
import type { Viewpoint } from "../../../../exhibit/components/gazers/twin/lens.ts";
import { SimulatedLine } from "../../../../exhibit/components/gazers/twin/line.ts";
import { render, WIDTH } from "../../../../exhibit/components/gazers/twin/render.ts";
import { Sensor } from "../../../../exhibit/components/gazers/twin/sensor.ts";
import { MovingHead } from "../../../../exhibit/twin/moving_head.ts";

Deno.test("a simulated camera has two buffers, takes time to move, and answers with the manual's bytes", () => {
  const pose = { x_m: 0, y_m: 0, z_m: 3, yaw_deg: 0, pitch_deg: 0, roll_deg: 0 };
  const head = new MovingHead({ ...pose, pan_deg: [80, 280], tilt_deg: [-115, -65] });
  const camera = new SimulatedCamera(MODELS["evi-d100"], head);
  const line = new SimulatedLine("chain", new Map([[1, camera]]));
  const heard: Uint8Array[] = [];
  const plug = line.device({ data: (bytes) => heard.push(bytes), closed() {} });
  const exchange = (hex: string, steps = 1) => {
    plug.write(Buffer.from(hex.replaceAll(" ", ""), "hex"));
    for (let i = 0; i < steps; i++) [line.flush(), camera.step(0.02)];
    return Buffer.concat(heard.splice(0)).toString("hex").match(/../g)?.join(" ");
  };
  assert.equal(exchange("81 09 04 47 ff"), undefined, "it has no address yet");
  assert.equal(exchange("88 30 01 ff"), "88 30 02 ff");
  assert.equal(exchange("81 01 04 38 ff"), "90 60 02 ff");
  assert.equal(exchange("81 01 04 4b 00 00 01 01 ff"), "90 61 41 ff", "the iris is automatic");
  assert.equal(exchange("81 01 04 47 04 00 00 00 ff"), "90 41 ff");
  assert.equal(exchange("81 01 06 02 18 14 00 02 0d 00 0f 0f 07 00 ff"), "90 42 ff");
  assert.equal(exchange("81 01 04 63 03 ff"), "90 60 03 ff");
  assert.equal(exchange("", 200), "90 52 ff 90 51 ff");
  assert.deepEqual(head.joints, { pan: 0.75, tilt: 0.3 });
  assert.equal(exchange("81 09 04 47 ff"), "90 50 04 00 00 00 ff");
  assert.equal(exchange("81 01 04 47 00 00 00 00 ff 81 21 ff 81 22 ff", 200), "90 41 ff 90 61 04 ff 90 62 05 ff");
});

Deno.test("a lit tile is drawn where a pinhole puts it, a person hides it, and an effect changes it", () => {
  const plan = new FloorPlan(gridLayout({ shape: "square", pitch_m: 1, columns: 3, rows: 3 }));
  const floor = { plan, lights: new Uint8Array(27).fill(255, 24) };
  // From 4 m up with a span of 1, a metre is 80 pixels. The lit tile is at (1, 1), less 1.5 cm of joint all round.
  const view: Viewpoint = {
    origin: [0, 0, 4],
    forward: [0, 0, -1],
    right: [1, 0, 0],
    up: [0, 1, 0],
    span: 1,
    barrel: 0,
  };
  const lit = (rgb: Uint8Array) => Array.from({ length: rgb.length / 3 }, (_, i) => i).filter((i) => rgb[3 * i] > 210);
  const empty = render({ floor, people: [] }, view);
  assert.deepEqual([lit(empty)[0], lit(empty).at(-1), lit(empty).length], [WIDTH + 201, 78 * WIDTH + 278, 78 * 78]);
  const people = [{ id: 1, x_m: 0.7, y_m: 0.7, weight_kg: 70, wheelchair: false }];
  assert(lit(render({ floor, people }, view)).length < 0.8 * 78 * 78);
  const negative = new Sensor(new Random(1)).develop(empty, { 0x63: 2 });
  assert(Math.abs(negative[3 * (40 * WIDTH + 240)] - (255 - empty[3 * (40 * WIDTH + 240)])) < 15);
});
