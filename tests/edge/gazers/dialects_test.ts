// The driver against simulated cameras that differ as real makes and models do.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { gazersConfig } from "../../../edge/gazers/config.ts";
import { Gazer } from "../../../edge/gazers/gazer.ts";
import { readStations } from "../../../edge/gazers/plot.ts";
import { cameraSchema } from "../../../edge/gazers/visca/config.ts";
import { Line } from "../../../edge/gazers/visca/line.ts";
import { SimulatedCamera } from "../../../exhibit/components/gazers/twin/camera.ts";
import { SimulatedLine } from "../../../exhibit/components/gazers/twin/line.ts";
import { MovingHead } from "../../../exhibit/twin/moving_head.ts";

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex").match(/../g)!.join(" ");

/** One gazer that has come to rest, with a record of the packets each way. */
async function gazerWith(camera: object, make?: "ptzoptics") {
  const clock = new VirtualClock();
  const one = { mount: { x_m: 0, y_m: 0, z_m: 3 }, camera: { link: "twin", protocol: "bare", ...camera } };
  const config = gazersConfig().parse({ gazers: { one } });
  const [station] = await readStations(config, ".");
  const head = new MovingHead(station.nominal.geometry);
  const twin = new SimulatedCamera(station.model, head, make);
  const cable = new SimulatedLine("bare", new Map([[1, twin]]));
  const sent: string[] = [];
  const heard: string[] = [];
  const line = new Line("bare", clock, (events) => {
    const data = (bytes: Uint8Array) => {
      heard.push(hex(bytes));
      events.data(bytes);
    };
    const plug = cable.device({ data, closed() {} });
    const write = (bytes: Uint8Array) => {
      sent.push(hex(bytes));
      plug.write(bytes);
    };
    clock.after(0, events.up);
    return { write, reopen() {} };
  });
  const gazer = new Gazer(station, line.add(1), config.motion, clock);
  clock.every(40, () => line.step());
  clock.every(20, () => {
    cable.flush();
    twin.step(0.02);
  });
  await clock.advance(2000);
  assert.ok(gazer.camera.settled);
  return { clock, gazer, twin, head, sent, heard };
}

Deno.test("a head whose move is cancelled is not driven again while it brakes", async () => {
  const { clock, gazer, head, heard } = await gazerWith({ model: "evi-d70" });
  gazer.moveTo({ pan: 1, tilt: 0.5, zoom: 0 });
  await clock.advance(600);
  gazer.moveTo({ pan: 0, tilt: 0.5, zoom: 0 });
  await clock.advance(6000);
  assert.deepEqual(heard.filter((packet) => packet.startsWith("90 6")), ["90 61 04 ff"]);
  assert.ok(head.joints.pan < 0.001);
});

Deno.test("a PTZOptics camera that refuses a setting while it zooms stays in use, and the setting is named", async () => {
  const { clock, gazer, twin, heard } = await gazerWith({ model: "evi-d70" }, "ptzoptics");
  gazer.adjust({ exposure: "iris" });
  await clock.advance(500);
  // Someone chooses automatic exposure with the remote control.
  twin.settings = { ...twin.settings, 0x39: 0 };
  gazer.moveTo({ ...gazer.goal, zoom: 1 });
  await clock.advance(100);
  gazer.adjust({ exposure: "iris", iris: 9 });
  const troubles = new Set<string>();
  for (let step = 0; step < 30; step++) {
    await clock.advance(100);
    const trouble = gazer.camera.trouble();
    if (trouble) troubles.add(`${trouble.disabling} ${trouble.text.split(".")[0]}`);
  }
  assert.ok(heard.includes("90 61 41 ff"));
  assert.deepEqual([...troubles], ["false refuses to set iris"]);
  assert.equal(twin.zoom, 1);
});

Deno.test("a BRC-H700 gets the ends of its travel as its command list has them", async () => {
  const { clock, gazer, head, sent } = await gazerWith({ model: "brc-h700" });
  const ends = [
    { pan: 0, tilt: 1, packet: "81 01 06 02 18 00 00 08 0a 05 08 04 09 03 0d ff" },
    { pan: 1, tilt: 0, packet: "81 01 06 02 18 00 0f 07 05 0a 08 0e 07 09 06 ff" },
  ];
  for (const { pan, tilt, packet } of ends) {
    gazer.moveTo({ pan, tilt, zoom: 0 });
    await clock.advance(7500);
    assert.equal(sent.findLast((each) => each.startsWith("81 01 06")), packet);
    assert.ok(gazer.camera.settled);
    assert.ok(Math.hypot(head.joints.pan - pan, head.joints.tilt - tilt) < 0.001);
  }
});

Deno.test("a tilt of five nibbles is sent whole, and steps that four cannot hold are refused", async () => {
  const tilt = { steps: [-0x2000, 0x12345], range_deg: [-30, 195] };
  const { error } = cameraSchema.safeParse({ model: "brc-h700", link: "twin", tilt });
  assert.match(error!.message, /do not fit in four nibbles/);
  const { clock, gazer, sent } = await gazerWith({ model: "brc-h700", tilt: { ...tilt, nibbles: 5 } });
  gazer.moveTo({ pan: 0.5, tilt: 1, zoom: 0 });
  await clock.advance(5000);
  assert.ok(sent.includes("81 01 06 02 18 00 00 00 00 00 00 01 02 03 04 05 ff"));
  assert.ok(gazer.camera.settled);
});
