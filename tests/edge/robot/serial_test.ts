// The requests and replies are those of K-Team's protocol and the e-puck's SerCom, written out, and not the twin's.
import assert from "node:assert/strict";
import type { ChannelEvents } from "../../../edge/link/link.ts";
import { HANDLE_ROBOT } from "../../../mqtt/topics/robot.ts";
import { robotBench } from "./bench.ts";

const KHEPERA = { D: "d", H: "h,0,0", N: "n,0,12,980,1023,40,0,0,0", O: "o,90,210,440,470,495,500,498,511" };

/** Answers each line by its letter, a byte at a time. */
function scripted(given: Record<string, string>) {
  let host: ChannelEvents | undefined = undefined;
  let pending: string = "";
  const robot = {
    replies: { ...given } as Record<string, string | undefined>,
    heard: [] as string[],
    queue: "",
    orders: () => robot.heard.filter((line) => line[0] === "D"),
    run() {
      const bytes = robot.queue;
      robot.queue = "";
      for (const byte of bytes) host?.data(Uint8Array.of(byte.charCodeAt(0)));
    },
    device(plugged: ChannelEvents) {
      host = plugged;
      const write = (bytes: Uint8Array) => {
        const lines = (pending + new TextDecoder().decode(bytes).replaceAll("\0", "")).split("\r");
        pending = lines.pop()!;
        for (const line of lines.filter(Boolean)) {
          robot.heard.push(line);
          if (robot.replies[line[0]]) robot.queue += `${robot.replies[line[0]]}\r\n`;
        }
      };
      return { write, close() {} };
    },
  };
  return robot;
}

const near = (actual: number, expected: number, within = 1e-4) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not ${expected}`);

Deno.test("a Khepera is ordered in pulses per 10 ms, and read in metres and shares", async () => {
  const robot = scripted(KHEPERA);
  await using room = await robotBench("khepera", robot);
  for (const [left, right, order] of [[0.08, 0.08, "D,10,10"], [-0.04, 0.04, "D,-5,5"], [4, 2, "D,127,64"]] as const) {
    room.steer(left, right);
    await room.run(0.5);
    assert.equal(robot.orders().at(-1), order);
  }
  robot.replies.H = "h,1250,-625";
  await room.run(0.3);
  const { left_m, right_m, heading_rad, proximity, range_m, light } = room.senses.at(-1)!;
  assert.deepEqual([left_m, right_m, proximity[3], light[7], range_m[0]], [0.1, -0.05, 1, 0, null]);
  near(heading_rad, -0.15 / 0.052);
  near(range_m[2]!, 0.01, 0.002);
  near(light[0], 421 / 511);
  assert.deepEqual(room.raised, []);
});

Deno.test("a Koala has 16 sensors and units of 4.5 mm/s, and its counters wrap at 32 bits", async () => {
  const sixteen = ",100".repeat(16);
  const robot = scripted({ D: "d", H: "h,2147483600,0", N: `n${sixteen}`, O: `o${sixteen}` });
  await using room = await robotBench("koala", robot);
  room.steer(0.09, -0.045);
  await room.run(0.5);
  robot.replies.H = "h,-2147483596,-200";
  await room.run(0.3);
  const { left_m, right_m, proximity } = room.senses.at(-1)!;
  assert.deepEqual([robot.orders().at(-1), left_m, right_m, proximity.length], ["D,20,-10", 0.0045, -0.009, 16]);
});

Deno.test("an e-puck is ordered in steps a second, wraps at 16 bits, and is never sent H, which is its help", async () => {
  const robot = scripted({ D: "d", Q: "q,32760,0", N: "n,4095,-3,0,0,0,0,0,0", O: `o${",4095".repeat(8)}` });
  await using room = await robotBench("e-puck", robot);
  room.steer(0.0645, 0.129);
  await room.run(0.5);
  robot.replies.Q = "q,-32676,0";
  await room.run(0.3);
  const { left_m, proximity } = room.senses.at(-1)!;
  assert.deepEqual([robot.orders().at(-1), left_m, proximity[0], proximity[1]], ["D,500,1000", 0.0129, 1, 0]);
  assert.deepEqual(new Set(robot.heard.map((line) => line[0])), new Set("DOQN"));
});

Deno.test("nothing is made of a wrong reply or a banner, and readings go on", async () => {
  const robot = scripted({ ...KHEPERA, H: "h,500,500" });
  await using room = await robotBench("khepera", robot);
  room.steer(0.08, 0.08);
  await room.run(1);
  const faults = [
    "n,1,2,3",
    "z,Protocol error",
    "n,0,0,0,0,0,0,0,9999",
    "n,0,0,0,0,0,0,0,x",
    "o,0,0,0,0,0,0,0,0",
    "\xff".repeat(5000),
    undefined,
  ].map((N) => () => robot.replies.N = N);
  const restart = () => {
    robot.queue += "ROM of minirobot KHEPERA\r\nSerial Communication Protocol\r\n";
    robot.replies.H = "h,0,0";
  };
  for (const fault of [...faults, restart]) {
    fault();
    await room.run(0.5);
    robot.replies.N = KHEPERA.N;
    const before = room.senses.length;
    await room.run(1);
    assert.ok(room.senses.length >= before + 5);
    assert.equal(robot.orders().at(-1), "D,10,10");
  }
  assert.deepEqual(new Set(room.senses.map(({ proximity, x_m }) => `${proximity[3]} ${x_m}`)), new Set(["1 0"]));
});

Deno.test("another model than the site file's is named in an alert, which clears when it answers", async () => {
  const robot = scripted({ ...KHEPERA, H: "z,Command not found" });
  await using room = await robotBench("khepera", robot);
  await room.run(5);
  assert.match(room.alerts.get("robot/robot")!, /answers H with "z,Command not found".*Check its model/);
  robot.replies.H = KHEPERA.H;
  await room.run(1);
  assert.equal(room.alerts.size, 0);
});

for (const model of ["khepera", "koala", "e-puck", "firmata"]) {
  Deno.test(`the ${model} stops within 300 ms of its brain's last order, whatever else is wrong, and when its agent ends`, async () => {
    await using room = await robotBench(model);
    const speed = async (fault?: "none" | "mute" | "garbage" | "reset") => {
      const reply = room.watcher.bus.request(HANDLE_ROBOT, "twin", { robot: "robot", fault });
      await room.run(0.001);
      return (await reply).left_m_s;
    };
    const drive = async () => {
      await room.run(0.05);
      await speed("none");
      room.steer(0.05, -0.05);
      await room.run(7.013);
      assert.ok(await speed() > 0.04);
    };
    for (const fault of ["none", "mute", "garbage", "reset"] as const) {
      await drive();
      room.loseBrain();
      await speed(fault);
      await room.run(0.298);
      assert.equal(await speed(), 0, fault);
    }
    await drive();
    room.crash("robot");
    await room.run(0.05);
    assert.equal(await speed(), 0);
  });
}
