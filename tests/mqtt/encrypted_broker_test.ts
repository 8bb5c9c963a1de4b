import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import mqtt from "mqtt";
import { readCertificates, SITE_AUTHORITY } from "../../core/tls.ts";
import { issueCertificate, provideAuthority } from "../../exhibit/operations/authority.ts";
import { MAX_PACKET_BYTES, startBroker } from "../../mqtt/broker.ts";
import { scratch, testWith } from "../needs.ts";
import { until } from "../support/waiting.ts";

testWith(["openssl"], "the embedded broker keeps its limits under TLS", async (t) => {
  using folder = scratch();
  const site = { name: "lab", folder: folder.path };
  await provideAuthority(site);
  const ca = await readCertificates(SITE_AUTHORITY, folder.path);
  await using broker = await startBroker({ port: 0, identity: await issueCertificate(site, "server", ["127.0.0.1"]) });
  const place = { hostname: "127.0.0.1", port: broker.port };
  await using clients = new AsyncDisposableStack();
  const connect = async () => {
    const options = { ca, reconnectPeriod: 0, timerVariant: "native" } as const;
    const client = await mqtt.connectAsync(`mqtts://127.0.0.1:${broker.port}`, options);
    clients.defer(() => client.endAsync(true));
    return client.on("error", () => {});
  };
  const hearer = await connect();
  const heard: Buffer[] = [];
  hearer.on("message", (_topic, payload) => heard.push(payload));
  await hearer.subscribeAsync("#", { qos: 1 });

  await t.step("a client that speaks plain text, or nothing, harms no other", async () => {
    using _silent = await Deno.connect(place);
    using plain = await Deno.connect(place);
    await plain.write(Uint8Array.of(0x10, 13, 0, 4, ...Buffer.from("MQTT"), 4, 2, 0, 0, 0, 1, 0x6d));
    await until("the cut", async () => await plain.read(new Uint8Array(100)).catch(() => null) === null);
    await (await connect()).publishAsync("a", "still there", { qos: 1 });
    await until("the message", () => heard.length > 0);
    assert.deepEqual(heard.splice(0).map(String), ["still there"]);
  });

  await t.step("the largest packet passes whole, and a larger one is cut off", async () => {
    const sender = await connect();
    const payload = Buffer.alloc(MAX_PACKET_BYTES - 100, "0123456");
    await sender.publishAsync("fits", payload, { qos: 1 });
    sender.publish("too-large", Buffer.alloc(MAX_PACKET_BYTES));
    await until("the cut", () => !sender.connected && heard.length > 0);
    assert.deepEqual(heard.splice(0).map((each) => each.equals(payload)), [true]);
  });

  await t.step("a subscriber that stops reading misses frames, and stalls no other", async () => {
    using frozen = await Deno.connectTls({ ...place, caCerts: [ca] });
    const hello = [0x10, 13, 0, 4, ...Buffer.from("MQTT"), 4, 2, 0, 0, 0, 1, 0x6d];
    await frozen.write(Uint8Array.of(...hello, 0x82, 6, 0, 1, 0, 1, 0x23, 1));
    const sender = await connect();
    for (let sent = 1; sent <= 500; sent++) {
      sender.publish("frame", Buffer.alloc(120_000));
      await until("the frame", () => heard.length === sent);
    }
    await sender.publishAsync("event", "the end", { qos: 1 });
    let received = 0;
    for (let tail = ""; !tail.includes("the end");) {
      const buffer = Buffer.alloc(2 ** 16);
      const size = await frozen.read(buffer) ?? assert.fail("it was cut off");
      received += size;
      tail = tail.slice(-10) + buffer.toString("latin1", 0, size);
    }
    assert.ok(received > 250_000, `it got ${received} bytes of 60 MB`);
    assert.ok(received < 30e6, `it got ${received} bytes of 60 MB`);
  });
});
