// The agent on real sockets and a pseudo-terminal, with simulated cameras at the far end.
import assert from "node:assert/strict";
import dgram from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { RealClock } from "../../../core/clock.ts";
import { gazersAgent } from "../../../edge/gazers/agent.ts";
import type { Protocol } from "../../../edge/gazers/visca/framing.ts";
import { MODELS } from "../../../edge/gazers/visca/models.ts";
import { withLinks } from "../../../edge/link/context.ts";
import { Patchboard } from "../../../edge/link/patchboard.ts";
import { SimulatedCamera } from "../../../exhibit/components/gazers/twin/camera.ts";
import { SimulatedLine } from "../../../exhibit/components/gazers/twin/line.ts";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { scratch, testWith } from "../../needs.ts";
import { probe } from "../../support/probe.ts";
import { plugIn } from "../../support/serial.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";

testWith(
  ["socat"],
  "settings reach a serial chain, a TCP camera, and two IP cameras that answer to a fixed port",
  async () => {
    await using stack = new AsyncDisposableStack();
    const clock = new RealClock();
    const cameras: SimulatedCamera[] = [];
    const deviceOf = (protocol: Protocol, addresses: number[]) => {
      const own = new Map(addresses.map((address) => [address, new SimulatedCamera(MODELS["evi-d100"])]));
      cameras.push(...own.values());
      const line = new SimulatedLine(protocol, own);
      stack.defer(clock.every(10, () => [line.flush(), own.forEach((camera) => camera.step(0.01))]));
      return line.device;
    };
    const tty = join(stack.use(scratch()).path, "tty");
    const chain = stack.use(await serveOnLoopback(deviceOf("chain", [1, 2])));
    const socat = stack.use(await plugIn(tty, chain.port));
    const links: object[] = [{ link: `serial:${tty}` }, { link: `serial:${tty}`, address: 2 }];
    links.push({ link: `tcp:127.0.0.1:${stack.use(await serveOnLoopback(deviceOf("bare", [1]))).port}` });
    const reply_port = freePort();
    for (const host of ["127.0.0.2", "127.0.0.3"]) {
      const socket = stack.adopt(dgram.createSocket("udp4"), (socket) => void socket.close());
      await once(socket.bind(0, host), "listening");
      const plug = deviceOf("ip", [1])({ data: (bytes) => socket.send(bytes, reply_port, "127.0.0.1"), closed() {} });
      stack.defer(plug.close);
      socket.on("message", plug.write);
      links.push({ link: `udp:${host}:${socket.address().port}`, reply_port });
    }

    const agent = stack.use(await probe("gazers", { clock, connect: new LocalBroker(clock).connect }));
    const { alerts } = agent.watch();
    const effects = ["pastel", "negative", "sepia", "black-and-white", "solarise"];
    const gazers = links.map((link, i) => [`g${i}`, {
      mount: { x_m: 0, y_m: 0, z_m: 3 },
      camera: { model: "evi-d100", ...link },
      settings: { effect: effects[i] },
    }]);
    const config = gazersAgent.config(agent.site).parse({ gazers: Object.fromEntries(gazers) });
    await gazersAgent.start(config, withLinks({ ...agent.context, peers: () => [] }, new Patchboard()));
    await until("the effects", () => cameras.every((camera, i) => camera.settings[0x63] === i + 1));

    socat.kill();
    await until("the alert", () => /cannot be reached/.test(alerts.get("gazers/camera-g1") ?? ""));
    cameras[1].settings = { ...cameras[1].settings, 0x63: 0 };
    stack.use(await plugIn(tty, chain.port));
    await until("the effect to be sent again", () => cameras[1].settings[0x63] === 2);
    await eventually(() => assert.doesNotMatch([...alerts.values()].join(), /does not answer/));
  },
);
