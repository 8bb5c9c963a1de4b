import assert from "node:assert/strict";
import mqtt from "mqtt";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { MAX_PACKET_BYTES, startBroker } from "../../mqtt/broker.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import { INTERACTION } from "../../mqtt/topics/room.ts";
import { stranger } from "../support/brokers.ts";
import { probe } from "../support/probe.ts";
import { sleep, until } from "../support/waiting.ts";

Deno.test("the embedded broker cuts off a client whose packet is too large, and serves the others", async () => {
  await using broker = await startBroker({ port: 0 });
  await using monitor = await stranger(broker.port, "#");
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${broker.port}`, {
    reconnectPeriod: 0,
    timerVariant: "native",
  });
  client.on("error", () => {});
  await client.publishAsync("fits", "x".repeat(MAX_PACKET_BYTES - 100), { qos: 1 });
  client.publish("too-large", "x".repeat(MAX_PACKET_BYTES));
  await until("the cut", () => !client.connected);
  client.end(true);
  await monitor.publish("after", "");
  await until("the last message", () => monitor.on("after").length > 0);
  assert.deepEqual(monitor.heard.map(({ topic }) => topic), ["fits", "after"]);
});

Deno.test("an agent hears at most 2,000 messages a second from one sender, and still hears the others", async () => {
  const clock = new VirtualClock();
  const { connect } = new LocalBroker(clock);
  await using hearer = await probe("modes", { clock, connect });
  await using flooder = await probe("flooder", { clock, connect });
  await using other = await probe("other", { clock, connect });
  const heard = hearer.collect(INTERACTION);
  await clock.advance(100);
  for (let burst = 0; burst < 50; burst++) {
    for (let i = 0; i < 100; i++) flooder.bus.publish(INTERACTION, { kind: "flood", weight: 0 });
    await clock.advance(1);
  }
  other.bus.publish(INTERACTION, { kind: "greeted", weight: 1 });
  await clock.advance(10);
  assert.equal(heard.at(-1)!.kind, "greeted");
  assert.ok(heard.length > 2000, `${heard.length}`);
  assert.ok(heard.length <= 2101, `${heard.length}`);
});

Deno.test("the embedded broker loses no byte of a long run of large packets", async () => {
  await using broker = await startBroker({ port: 0 });
  const [sender, hearer] = await Promise.all(
    [0, 1].map(() =>
      mqtt.connectAsync(`mqtt://127.0.0.1:${broker.port}`, { reconnectPeriod: 0, timerVariant: "native" })
    ),
  );
  const heard: string[] = [];
  hearer.on("message", (_topic, payload) => heard.push(payload.toString()));
  await hearer.subscribeAsync("a", { qos: 1 });
  const sent = Array.from({ length: 900 }, (_, i) => `${i},`.repeat(i % 3 ? 4000 : 1));
  for (const [i, text] of sent.entries()) {
    sender.publish("a", text, { qos: 1 });
    if (i % 5 === 0) await sleep(0);
  }
  await until("them all", () => heard.length === sent.length || !sender.connected);
  await Promise.all([sender, hearer].map((client) => client.endAsync(true)));
  assert.ok(heard.length === sent.length, `${heard.length} came`);
  assert.ok(heard.every((text, i) => text === sent[i]), `${heard.length} came`);
});
