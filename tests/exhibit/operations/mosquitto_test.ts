// The real Mosquitto, with the files that `deploy` gives it.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import mqtt from "mqtt";
import { brokerAccess } from "../../../exhibit/site/broker_access.ts";
import type { Site } from "../../../exhibit/site/site.ts";
import { scratch, testWith, which } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { adaOnThreeHosts, equipMosquitto } from "../../support/racks.ts";
import { until } from "../../support/waiting.ts";

const DEVICE = "homie/5/ada--floor";

async function deployedBroker() {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const site = await adaOnThreeHosts(folder.path);
  stack.use(launch(which("mosquitto")!, ["-c", await equipMosquitto(site)], { cwd: `${folder.path}/secrets` }));
  const clients = stack.use(new DisposableStack());
  const connect = async (user: string) =>
    clients.adopt(
      await until("Mosquitto", () => logIn(site, user).catch(() => undefined)),
      (client) => client.end(true),
    );
  return Object.assign(stack.move(), { connect });
}

async function logIn(site: Site, user: string) {
  const { address: { host, port, ca }, credentials } = await brokerAccess(site, user);
  return await mqtt.connectAsync({ protocol: "mqtts", host, port, ca, ...credentials, reconnectPeriod: 0 });
}

testWith(["mosquitto"], "Mosquitto keeps only so many events for a viewer that has stopped reading", async () => {
  await using broker = await deployedBroker();
  const host = await broker.connect("edge");
  const viewer = await broker.connect("viewer");
  const heard: string[] = [];
  viewer.on("message", (topic) => heard.push(topic));
  await viewer.subscribeAsync(`${DEVICE}/#`, { qos: 1 });
  // MQTT.js reads no further until this calls back.
  const reading = Promise.withResolvers<void>();
  viewer.handleMessage = (_packet, next) => void reading.promise.then(() => next());
  const sent = 1000;
  const payload = Buffer.alloc(80_000);
  await Promise.all(Array.from({ length: sent }, () => host.publishAsync(`${DEVICE}/event`, payload, { qos: 1 })));
  reading.resolve();
  await until("the viewer to catch up", async () => {
    await host.publishAsync(`${DEVICE}/end`, "end", { qos: 1 });
    return heard.includes(`${DEVICE}/end`);
  });
  assert.ok(heard.length > 100, `${heard.length} of ${sent} were kept`);
  assert.ok(heard.length < sent / 2, `${heard.length} of ${sent} were kept`);
});

testWith(["mosquitto"], "a new subscriber gets every one of 5,000 retained messages", async () => {
  await using broker = await deployedBroker();
  const host = await broker.connect("edge");
  const viewer = await broker.connect("viewer");
  const alerts = Array.from({ length: 5000 }, (_, n) => `${DEVICE}/$alert/tile-${n}`);
  await Promise.all(alerts.map((topic) => host.publishAsync(topic, "x".repeat(200), { qos: 1, retain: true })));
  const heard = new Set<string>();
  viewer.on("message", (topic) => heard.add(topic));
  await viewer.subscribeAsync(`${DEVICE}/#`, { qos: 1 });
  await until("all of them", () => heard.size === alerts.length);
});
