// The brain's share of one core, in real time, as the floor and the crowd grow together.
import { scratch } from "../needs.ts";
import { startMosquitto, stranger } from "../support/brokers.ts";
import { startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { usage } from "./process.ts";

export const FILLING_S = 40;
const MEASURE_S = 20;

export function hall(columns: number, rows: number, visitors: number, port: number) {
  const rings = Array.from(
    { length: columns * rows / 60 },
    (_, i) => [`r${i}`, { link: "twin", tiles: `${60 * i}..${60 * i + 59}` }],
  );
  const onBrain = ["effects", "tracker", "modes", "visitors"].map((id) => [id, { host: "brain" }]);
  return JSON.stringify({
    version: 1,
    site: "hall",
    broker: { url: `mqtt://127.0.0.1:${port}` },
    hosts: { edge: {}, brain: {} },
    floor: { grid: { columns, rows } },
    agents: {
      twin: { host: "edge", group_size: visitors },
      floor: { host: "edge", rings: Object.fromEntries(rings) },
      ...Object.fromEntries(onBrain),
    },
  });
}

export async function scale() {
  for (const [columns, rows, visitors] of [[20, 18, 25], [40, 36, 100], [60, 60, 250]]) {
    using folder = scratch();
    await using broker = await startMosquitto();
    const file = folder.write("site.yaml", hall(columns, rows, visitors, broker.port));
    const up = (host: string) => startInnervate(["up", file, "--host", host, "--state", folder.path, "--json"]);
    await using brain = up("brain");
    await using edge = up("edge");
    await Promise.all([brain.ready(), edge.ready()]);
    await sleep(1000 * FILLING_S);
    await using monitor = await stranger(broker.port, "innervate/hall/effects/colours", "innervate/hall/modes/goals");
    const before = [usage(brain.pid), usage(edge.pid)];
    await sleep(1000 * MEASURE_S);
    const [brainShare, edgeShare] = [brain, edge].map(({ pid }, i) =>
      100 * (usage(pid).cpu_s - before[i].cpu_s) / MEASURE_S
    );
    const tracked = JSON.parse(monitor.on("innervate/hall/modes/goals").at(-1)!).visitors;
    const rate_hz = monitor.on("innervate/hall/effects/colours").length / MEASURE_S;
    console.log(
      `${columns * rows} tiles, ${tracked} visitors tracked, ${rate_hz.toFixed(1)} frames a second: ` +
        `the brain takes ${brainShare.toFixed(0)} % of a core, and the floor agent with the twin ${
          edgeShare.toFixed(0)
        } %`,
    );
  }
}
