// Reading GameBots: the batches of a recorded round, beside a parser of regular expressions such as Fountas (2011) used.
import { quantile } from "../../core/arithmetic.ts";
import { RealClock } from "../../core/clock.ts";
import { Random } from "../../core/random.ts";
import { encodeLines, LineReader, Message } from "../../edge/avatar/codec.ts";
import { Senses } from "../../edge/avatar/senses.ts";
import { World } from "../../edge/avatar/world.ts";
import type { ChannelEvents } from "../../edge/link/link.ts";
import { dialTcp } from "../../edge/link/sockets.ts";
import { startMatch } from "../../exhibit/components/avatar/twin/match.ts";
import { openPort } from "../../exhibit/components/avatar/twin/ports.ts";
import { GameServer } from "../../exhibit/components/avatar/twin/server.ts";
import { openStage } from "../../exhibit/experiments/stage.ts";
import { sleep, until } from "../support/waiting.ts";

/** Of a bot with 19 rays that runs about among four others. */
function recordBatches(count: number) {
  const random = new Random(1);
  const { game, step } = startMatch({ map: "cloister", rivals: ["waypoint", "waypoint", "walker", "walker"] }, random);
  const server = new GameServer(game);
  const batches = [] as Uint8Array[];
  const data = (bytes: Uint8Array) => new TextDecoder().decode(bytes).includes("BEG ") && batches.push(bytes);
  const plug = server.device("bots")({ data, closed() {} });
  const rays = Array.from({ length: 19 }, (_, i) => `ADDRAY {Id Ray${i}} {Direction 5,${9 - i},0} {Length 1000}`);
  plug.write(encodeLines(["INIT", ...rays, "CONF {AutoTrace True} {VisionTime 0.05}"]));
  while (batches.length < count) {
    if (random.chance(0.05)) plug.write(encodeLines(["CMOVE", `ROTATE {Amount ${random.index(65_536)}}`]));
    step();
    server.tick();
  }
  return batches;
}

/** Each returns how many batches these bytes have ended. */
const READERS: Record<string, () => (bytes: Uint8Array) => number> = {
  "Our parser alone": () => {
    const reader = new LineReader();
    return (bytes) => reader.push(bytes).filter((line) => new Message(line).type === "END").length;
  },
  "Regular expressions alone": () => {
    const decoder = new TextDecoder("latin1");
    let rest = "";
    return (bytes) => {
      const lines = (rest + decoder.decode(bytes)).split("\r\n");
      rest = lines.pop()!;
      return lines.map((line) => ({
        type: /^\w+/.exec(line)![0],
        attributes: Array.from(line.matchAll(/\{(\w+) ([^}]*)\}/g), ([, name, value]) => [name, value]),
      })).filter(({ type }) => type === "END").length;
    };
  },
  "Ours, up to the percept": () => {
    const reader = new LineReader();
    const world = new World();
    const senses = new Senses();
    return (bytes) =>
      reader.push(bytes).filter((line) => {
        const message = new Message(line);
        world.hear(message, 0);
        return message.type === "END" && senses.perceive(world, world.self!, 0);
      }).length;
  },
};

export async function gamebots() {
  const batches = recordBatches(5000);
  console.log(
    `A batch has ${(batches.reduce((sum, { length }) => sum + length, 0) / batches.length).toFixed(0)} bytes`,
  );
  for (const [name, make] of Object.entries(READERS)) {
    const rates = Array.from({ length: 5 }, () => {
      const read = make();
      const random = new Random(2);
      const began_ms = performance.now();
      let ended = 0;
      for (const bytes of batches) {
        const cut = random.index(bytes.length);
        ended += read(bytes.subarray(0, cut)) + read(bytes.subarray(cut));
      }
      return 1000 * ended / (performance.now() - began_ms);
    });
    console.log(`${name}: ${quantile(rates, 0.5).toFixed(0)} batches a second`);
  }
  await paced(batches.slice(0, 1000));

  await using stage = await openStage("neurobot", { seed: 1, agents: ["avatar"] });
  const began_ms = performance.now();
  await stage.run(600);
  console.log(
    `Ten minutes of the arena, with an avatar and no brain: ${((performance.now() - began_ms) / 1000).toFixed(1)} s`,
  );
}

async function paced(batches: Uint8Array[]) {
  const read = READERS["Ours, up to the percept"]();
  const sent_ms = [] as number[];
  const delays_ms = [] as number[];
  let client: ChannelEvents | undefined;
  using server = await openPort((events) => (client = events, { write() {}, close() {} }), 0);
  const data = (bytes: Uint8Array) => {
    for (let ended = read(bytes); ended > 0; ended--) delays_ms.push(performance.now() - sent_ms[delays_ms.length]);
  };
  const channel = await dialTcp("127.0.0.1", server.port)({ data, closed() {} }, new AbortController().signal);
  await until("the connection", () => client);
  const stop = new RealClock().every(10, () => {
    if (sent_ms.length < batches.length) client!.data(batches[sent_ms.push(performance.now()) - 1]);
  });
  await until("the last batch", () => sent_ms.length === batches.length, 60_000).finally(stop);
  await sleep(100);
  channel.close();
  const [median, late] = [0.5, 0.99].map((share) => quantile(delays_ms, share).toFixed(2));
  const rate_hz = 1000 * (batches.length - 1) / (sent_ms.at(-1)! - sent_ms[0]);
  console.log(
    `Over TCP at ${rate_hz.toFixed(0)} a second: ${delays_ms.length} of ${batches.length} perceived, ` +
      `after ${median} ms (median) and ${late} ms (99th percentile)`,
  );
}
