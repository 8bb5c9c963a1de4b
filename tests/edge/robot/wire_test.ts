import assert from "node:assert/strict";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { scratch, testWith } from "../../needs.ts";
import { startInnervate } from "../../support/cli.ts";
import { plugIn } from "../../support/serial.ts";
import { freePort, until } from "../../support/waiting.ts";
import { emulatedUno, isNear } from "../floor/firmata/uno.ts";
import { robotBench, siteText } from "./bench.ts";

testWith(["npm"], "the real StandardFirmata drives two motors and reads the sensors, also after a reset", async () => {
  const uno = await emulatedUno();
  await using room = await robotBench("firmata", uno);
  const shows = async (left: number, right: number, directions: boolean[]) => {
    await room.run(0.3);
    uno.duties();
    await room.run(0.2);
    const duties = uno.duties().slice(1, 3);
    assert.ok(isNear(duties, [left, right]), `the pins show ${duties}`);
    assert.deepEqual([4, 2, 7].map(uno.isHigh), directions);
  };
  uno.volts.splice(0, 6, 1, 2, 3, 4, 0, 2.5);
  room.steer(0.25, 0.1);
  await room.run(3.6);
  await shows(128, 51, [true, false, false]);
  const { proximity, light, left_m_s } = room.senses.at(-1)!;
  assert.deepEqual([...proximity, light[0], left_m_s].map((value) => +value.toFixed(2)), [
    0.2,
    0.4,
    0.6,
    0.8,
    0.5,
    0.25,
  ]);
  room.steer(-0.5, -0.2);
  await shows(255, 102, [false, true, true]);
  uno.reset();
  await room.run(3.6);
  await shows(255, 102, [false, true, true]);
  room.loseBrain();
  await shows(0, 0, [false, true, true]);
});

testWith(
  ["socat"],
  "over a serial port with two stop bits, a robot is stopped when its agent is killed, and on exit",
  async () => {
    using folder = scratch();
    const orders: string[] = [];
    const replies: Record<string, string> = { D: "d", H: "h,0,0", N: `n${",0".repeat(8)}`, O: `o${",500".repeat(8)}` };
    using server = await serveOnLoopback((host) => ({
      write(bytes) {
        for (const line of new TextDecoder().decode(bytes).split("\r").filter(Boolean)) {
          if (line[0] === "D" && line !== orders.at(-1)) orders.push(line);
          host.data(new TextEncoder().encode(`${replies[line[0]]}\r\n`));
        }
      },
      close() {},
    }));
    const port = `${folder.path}/tty`;
    await using _cable = await plugIn(port, server.port);
    const site = `${siteText("khepera", "cruise: { speed_m_s: 0.08, diameter_m: 100 },", `serial:${port}`)}
broker: { url: "mqtt://127.0.0.1:${freePort()}", embedded_on: local }`;
    await using run = startInnervate(["up", folder.write("site.yaml", site), "--state", folder.path, "--json"]);
    const ordered = (order: string) => until(order, () => orders.at(-1) === order);
    await ordered("D,10,10");
    const settings = new Deno.Command("stty", { args: ["-a", "-F", port] }).outputSync().stdout;
    assert.match(new TextDecoder().decode(settings), /38400 baud[^]* cstopb/);

    const children = Deno.readTextFileSync(`/proc/${run.pid}/task/${run.pid}/children`).trim().split(" ");
    const isRobot = (pid: string) => Deno.readTextFileSync(`/proc/${pid}/cmdline`).endsWith("\0robot\0");
    const before = orders.length;
    Deno.kill(Number(children.find(isRobot)), "SIGKILL");
    await until("a stop, and then a new start", () => `${orders.slice(before, before + 2)}` === "D,0,0,D,10,10");
    await run.stop();
    await ordered("D,0,0");
  },
);
