// Positions that other programs send over real sockets, under `up`.
import assert from "node:assert/strict";
import { join } from "node:path";
import { HOLD } from "../../../mqtt/topics/room.ts";
import { SHINING } from "../../../mqtt/topics/twin.ts";
import { scratch, testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { launch, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";

async function up(agents: string) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const port = freePort();
  const head = `version: 1\nsite: lab\nbroker: { url: "mqtt://127.0.0.1:${port}", embedded_on: local }\n`;
  const zones = "zones: { bench: { x_m: 2, y_m: 1.5, radius_m: 1 } }";
  folder.write("site.yaml", `${head}space: { width_m: 8, depth_m: 6, ${zones} }\nagents:\n${agents}`);
  await stack.use(startInnervate(["up", folder.path, "--state", join(folder.path, "state"), "--json"])).ready();
  return { folder, port, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

testWith(
  ["oscdump"],
  "a TUIO cursor that liblo sends draws a light finger to it, and its zone goes out as OSC",
  async () => {
    const tuioPort = freePort();
    const oscPort = freePort();
    await using dump = launch("oscdump", ["-L", `${oscPort}`]);
    await using site = await up(`  twin: { group_size: 0, mounting_error: 0 }
  outside-tracker: { format: tuio, port: ${tuioPort} }
  zones:
  modes:
  attention: { visitors: 1 }
  osc: { send: { lists: { link: "udp:127.0.0.1:${oscPort}" }, chop: { link: "udp:127.0.0.1:${oscPort}", format: channels } } }
  lights:
    universes: { dmx: { protocol: artnet, link: twin } }
    fingers: { one: { fixture: mac-250, mode: 4, universe: dmx, address: 1, mount: { x_m: 0, y_m: 0, z_m: 4 } } }
`);
    // oscsendfile sends the lines that share a time tag as one bundle, at their time.
    const frames = Array.from(
      { length: 600 },
      (_, i) =>
        ['si "alive" 7', 'sifffff "set" 7 0.75 0.25 0 0 0', `si "fseq" ${i + 1}`]
          .map((line) => `${(1 + (i >> 2)).toString(16)}.${(4 * (i % 4)).toString(16)}0000000 /tuio/2Dcur ${line}\n`)
          .join(""),
    );
    await using _sender = launch("oscsendfile", [
      "127.0.0.1",
      `${tuioPort}`,
      site.folder.write("tuio.txt", frames.join("")),
    ]);
    await using operator = await probe("operator", onPort(site.port));
    await until("the broker", () => operator.bus.online);
    await operator.insist(HOLD, "modes", { mode: "explore" });
    await eventually(async () => {
      const { lights: [{ beam: { origin, direction } }] } = await operator.bus.request(SHINING, "twin", {});
      const [x_m, y_m] = [0, 1].map((axis) => origin[axis] - direction[axis] * origin[2] / direction[2]);
      assert.ok(Math.hypot(x_m - 2, y_m - 1.5) < 0.1, `${x_m}, ${y_m}`);
    });
    await until("the zone as a list", () => /\/innervate\/zone siif "bench" 1 1 /.test(dump.output.stdout));
    await until("the zone as channels", () => dump.output.stdout.includes("/innervate/zone/bench/count f 1.0"));
  },
);

Deno.test("positions on the site's own broker become tracks", async () => {
  await using site = await up('  outside-tracker: { format: mqtt, topic: "tags/{id}", lasts: 1min }\n');
  await using bus = await stranger(site.port, "innervate/lab/outside-tracker/tracks");
  await eventually(async () => {
    await bus.publish("tags/a", '{"x": 1, "y": -2}');
    assert.deepEqual(JSON.parse(bus.heard.at(-1).text).tracks.map(({ x_m, y_m }) => [x_m, y_m]), [[1, -2]]);
  });
});
