// The far end of a bare MQTT round trip, with nothing of Innervate in it.
import net from "node:net";
import { MqttClient } from "mqtt";

const client = new MqttClient(() => net.connect(Number(Deno.args[0]), "127.0.0.1").setNoDelay(true), {});
client.subscribe("ping").on("message", (_topic, payload) => client.publish("pong", payload));
