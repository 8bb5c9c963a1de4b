import dgram from "node:dgram";
import { once } from "node:events";
import { quantile } from "../../core/arithmetic.ts";
import { mac, siteText } from "../edge/lights/stage.ts";
import { ROOT, scratch } from "../needs.ts";
import { startMosquitto, stranger } from "../support/brokers.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { following } from "../system/following.ts";
import { usage } from "./process.ts";

const UNIVERSES = 16;
const MEASURE_S = 30;
const SEEDS = 20;

/** The cost of 16 full universes in which everything moves, beside node-dmx's own driver sending 16 still ones. */
export async function universes() {
  using folder = scratch();
  await using broker = await startMosquitto();
  const socket = dgram.createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  let arrivals_ms: number[] = [];
  let packets = 0;
  socket.on("message", (bytes) => {
    packets++;
    if (bytes.length === 530 && bytes[14] === 1) arrivals_ms.push(performance.now());
  });
  const measure = async (pid: number) => {
    await sleep(10_000);
    packets = 0;
    arrivals_ms = [];
    const before_s = usage(pid).cpu_s;
    await sleep(1000 * MEASURE_S);
    const gaps_ms = arrivals_ms.slice(1).map((t_ms, i) => t_ms - arrivals_ms[i]);
    return `${(100 * (usage(pid).cpu_s - before_s) / MEASURE_S).toFixed(1)} % of a core at ` +
      `${(packets / UNIVERSES / MEASURE_S).toFixed(1)} Hz, 99 % of gaps under ${quantile(gaps_ms, 0.99).toFixed(0)} ms`;
  };

  const each = <T>(count: number, make: (i: number) => [string, T]) =>
    Object.fromEntries(Array.from({ length: count }, (_, i) => make(i)));
  const lights = {
    universes: each(
      UNIVERSES,
      (i) => [`u${i}`, { protocol: i % 2 ? "sacn" : "artnet", number: i + 1, link: `udp:127.0.0.1:${port}` }],
    ),
    fingers: each(
      32,
      (i) => [`f${i}`, { ...mac(1 + 13 * (i >> 4), i % 8 - 4, i >> 3), universe: `u${i % UNIVERSES}` }],
    ),
    ambient: each(UNIVERSES, (i) => [`a${i}`, { fixture: "rgb", universe: `u${i}`, address: 27, count: 162 }]),
    lamps: { spacing: "0.1s" },
  };
  const file = folder.write("site.yaml", siteText(lights, {}, { broker: { url: `mqtt://127.0.0.1:${broker.port}` } }));
  {
    await using up = startInnervate(["up", file, "--state", folder.path, "--json"]);
    await up.ready();
    await using brain = await stranger(broker.port);
    const timer = setInterval(() => {
      const turn = performance.now() / 3000;
      const spots = Array.from(
        { length: 32 },
        (_, i) => ({ id: `${i}`, x_m: 4 * Math.cos(turn + i), y_m: 4 * Math.sin(turn + i) }),
      );
      const colours = [0, 2, 4].map((at) =>
        [0, 2, 4].map((part) => Math.round(127 + 127 * Math.sin(turn + at + part)))
      );
      brain.publish("innervate/lab/brain/spots", JSON.stringify({ spots }));
      brain.publish("innervate/lab/brain/ambient", JSON.stringify({ colours }));
    }, 40);
    console.log(`${UNIVERSES} full universes, with 32 heads moving and 2,592 lamps fading: ${await measure(up.pid)}`);
    clearInterval(timer);
  }
  const code = `import Dmx from "dmx"; const dmx = new Dmx();
    for (let u = 1; u <= ${UNIVERSES}; u++) dmx.addUniverse(u, "artnet", "127.0.0.1", { universe: u, port: ${port}, dmx_speed: 40 });`;
  await using peer = launch(Deno.execPath(), ["eval", code], { cwd: ROOT });
  console.log(`node-dmx's own Art-Net driver, ${UNIVERSES} still universes: ${await measure(peer.pid)}`);
  socket.close();
}

/** Calibrates Ada's 20 fingers on the twin for each seed, and then has them follow a visitor. */
export async function fingers() {
  const runs: Record<string, Record<string, number>>[] = [];
  const misses_m: number[] = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    using state = scratch();
    const args = ["calibrate", "lights", "ada", "--twin", "--seed", `${seed}`, "--state", state.path, "--json"];
    const run = await innervate(...args);
    if (run.code !== 0) throw new Error(`seed ${seed}: ${run.stdout}`);
    runs.push(run.json());
    misses_m.push(
      ...(await following(seed, 60, Deno.readTextFileSync(`${state.path}/lights/calibration.json`))).misses_m,
    );
  }
  for (const when of ["before", "after"]) {
    const spread = Object.keys(runs[0][when]).map((figure) =>
      `${figure} ${
        [0, 0.5, 1].map((share) => quantile(runs.map((run) => run[when][figure]), share).toFixed(3)).join(" / ")
      }`
    );
    console.log(`${when} calibration, least / median / most of ${SEEDS} seeds: ${spread.join("; ")}`);
  }
  const over = runs.filter(({ after }) => after.worst_finger_p95_m > 0.1).length;
  console.log(`In ${over} of them, some finger is over 10 cm out on more than 5 % of the floor`);
  const dark = misses_m.filter((miss) => miss === Infinity).length / misses_m.length;
  console.log(
    `Following at 1.4 m/s: median miss ${quantile(misses_m, 0.5).toFixed(3)} m, ` +
      `90 % within ${quantile(misses_m, 0.9).toFixed(3)} m, dark for ${(100 * dark).toFixed(1)} % of the time`,
  );
}
