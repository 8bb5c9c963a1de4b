// A demo, seen on a second broker as Home Assistant would see it: from the discovery message alone.
import assert from "node:assert/strict";
import { testWith } from "../../../needs.ts";
import { startMosquitto, stranger } from "../../../support/brokers.ts";
import { startInnervate } from "../../../support/cli.ts";
import { eventually, until } from "../../../support/waiting.ts";

const CONFIG = "homeassistant/device/innervate-mini_twin/config";

testWith(["mosquitto"], "Home Assistant discovers the room, reads it and holds its mode", async (t) => {
  await using first = await startMosquitto();
  const settings = JSON.stringify({ url: `mqtt://127.0.0.1:${first.port}`, control: true, name: "{{ 1 + 1 }}" });
  await using early = await stranger(first.port);
  await early.publish("innervate-mini_twin/blackout/set", "ON", true);
  await using demo = startInnervate([
    "demo",
    "mini",
    "--port",
    "0",
    "--mqtt-port",
    "0",
    "--json",
    "--set",
    `agents.home-assistant=${settings}`,
  ]);
  await demo.ready();
  await using home = await stranger(first.port, "#");
  await until("the room", () => home.on("innervate-mini_twin/availability").at(-1) === "online");
  const { device, origin, components } = JSON.parse(await until("its config", () => home.on(CONFIG).at(-1)));
  const state = (key: string) => home.on(components[key].state_topic).at(-1);

  await t.step("the device has what discovery needs, and only the entities that this site has", () => {
    assert.deepEqual([device.identifiers, origin.name], [["innervate-mini_twin"], "Innervate"]);
    assert.equal(device.name, "{{ 1 + 1 }} (twin)");
    assert.deepEqual(Object.keys(components), [
      "visitors",
      "occupied",
      "mode",
      "happiness",
      "arousal",
      "valence",
      "problem",
      "hold",
      "blackout",
      "grand-master",
    ]);
    assert.equal(new Set(Object.values(components).map(({ unique_id }) => unique_id)).size, 10);
  });

  await t.step("a command that was left retained is not obeyed, and shows as a problem", async () => {
    await eventually(() => {
      assert.equal(state("problem"), "ON");
      assert.match(home.on(components.problem.json_attributes_topic).at(-1)!, /left retained/);
      assert.equal(state("blackout"), "OFF");
    });
  });

  await t.step("its controls change the room, and their states follow", async () => {
    await home.publish(components.hold.command_topic, "group");
    await home.publish(components["grand-master"].command_topic, "40.0");
    await until("both", () => [state("hold"), state("mode"), state("grand-master")].join() === "group,group,40");
  });

  await t.step("a broker that has lost everything is told it all again, and a demo leaves nothing", async () => {
    await first[Symbol.asyncDispose]();
    await using second = await startMosquitto({ port: first.port });
    await using again = await stranger(second.port, "#");
    await until("the mode", () => again.on(components.mode.state_topic).at(-1) === "group");
    await eventually(() => assert.deepEqual(JSON.parse(again.on(CONFIG).at(-1)!).components, components));
    await demo.stop();
    await using late = await stranger(second.port, "#");
    await late.publish("last", "word");
    await until("its own message", () => late.on("last").length);
    assert.deepEqual(late.heard.map(({ topic }) => topic), ["last"]);
  });
});
