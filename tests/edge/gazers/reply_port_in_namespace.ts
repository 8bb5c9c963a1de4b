// Run by reply_port_test.ts in a network of its own. Prints the ports that cameras were driven from, once they obey.
import dgram from "node:dgram";
import { once } from "node:events";
import { RealClock } from "../../../core/clock.ts";
import { gazersAgent } from "../../../edge/gazers/agent.ts";
import { MODELS } from "../../../edge/gazers/visca/models.ts";
import { withLinks } from "../../../edge/link/context.ts";
import { Patchboard } from "../../../edge/link/patchboard.ts";
import { SimulatedCamera } from "../../../exhibit/components/gazers/twin/camera.ts";
import { SimulatedLine } from "../../../exhibit/components/gazers/twin/line.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { probe } from "../../support/probe.ts";
import { until } from "../../support/waiting.ts";

const EFFECTS = ["pastel", "negative", "sepia"];
const clock = new RealClock();

/** A camera answers to `replyPort`, or to the sender's port if it has none. */
async function cameraAt({ host, port, replyPort }: { host: string; port: number; replyPort?: number }) {
  const camera = new SimulatedCamera(MODELS["evi-d100"]);
  const line = new SimulatedLine("ip", new Map([[1, camera]]));
  clock.every(10, () => {
    line.flush();
    camera.step(0.01);
  });
  const socket = dgram.createSocket("udp4");
  await once(socket.bind(port, host), "listening");
  let senderPort = 0;
  const plug = line.device({ data: (bytes) => socket.send(bytes, replyPort ?? senderPort, "127.0.0.1"), closed() {} });
  socket.on("message", (bytes, sender) => {
    senderPort = sender.port;
    plug.write(bytes);
  });
  return { camera, link: `udp:${host}:${port}`, senderPort: () => senderPort };
}

const cameras = await Promise.all(Deno.args.map((text) => cameraAt(JSON.parse(text))));
const agent = await probe("gazers", { clock, connect: new LocalBroker(clock).connect });
const gazers = cameras.map(({ link }, i) => [`g${i}`, {
  mount: { x_m: 0, y_m: 0, z_m: 3 },
  camera: { model: "evi-d100", link },
  settings: { effect: EFFECTS[i] },
}]);
const config = gazersAgent.config(agent.site).parse({ gazers: Object.fromEntries(gazers) });
await gazersAgent.start(config, withLinks({ ...agent.context, peers: () => [] }, new Patchboard()));
await until("the effects", () => cameras.every(({ camera }, i) => camera.settings[0x63] === i + 1));
console.log(JSON.stringify(cameras.map(({ senderPort }) => senderPort())));
Deno.exit();
