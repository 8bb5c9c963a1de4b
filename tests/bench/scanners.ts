// Eight LD06s and a hundred people. The scanners' agent and the tracker run in this process and talk through Mosquitto,
// on bytes that the twin has made beforehand.
import process from "node:process";
import { quantile, rounded } from "../../core/arithmetic.ts";
import { rectangle, sidesOf } from "../../core/polygon.ts";
import { Random } from "../../core/random.ts";
import type { LinkEvents } from "../../edge/link/link.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { firmwareOf } from "../../exhibit/components/scanners/twin/firmware.ts";
import { Head } from "../../exhibit/components/scanners/twin/head.ts";
import { Shins } from "../../exhibit/components/scanners/twin/shins.ts";
import { startHost } from "../../exhibit/operations/host.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";
import { RETURNS } from "../../mqtt/topics/scanners.ts";
import { Milling } from "../brain/room/legs/scenes.ts";
import { scratch } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { onPort } from "../support/probe.ts";
import { sleep } from "../support/waiting.ts";

const PEOPLE = 100;
const STEP_S = 0.02;
const EMPTY_S = 3;
const WARM_UP_S = 15;
const MEASURE_S = 30;
const SCANNERS = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => [x, y])).filter(([x, y]) => x || y).map(([x, y]) => (
  { model: "ld06", link: "twin", x_m: 9.8 * x, y_m: 7.3 * y, yaw_deg: Math.round(Math.atan2(-y, -x) * 180 / Math.PI) }
));

/** What each scanner sends in each step. */
function record() {
  const random = new Random(1);
  const crowd = new Milling(random.fork("crowd"), PEOPLE, [18, 13], 0);
  const shins = new Shins(random.fork("shins"));
  const walls = sidesOf(rectangle({ x_m: 0, y_m: 0 }, 20, 15));
  const heads = SCANNERS.map((scanner, i) => new Head(scanner, scanner, random.fork(`head/${i}`)));
  const firmwares = heads.map(firmwareOf);
  return Array.from({ length: (WARM_UP_S + MEASURE_S) / STEP_S }, (_, step) => {
    crowd.step(STEP_S);
    const discs = shins.step(step * STEP_S < EMPTY_S ? [] : crowd.people(), STEP_S);
    return heads.map((head, i) => firmwares[i].say(head.step(STEP_S, { walls, discs }), 1000 * step * STEP_S));
  });
}

export async function scanners() {
  const steps = record();
  using folder = scratch();
  const agents = { scanners: { scanners: Object.fromEntries(SCANNERS.map((it, i) => [`s${i}`, it])) }, tracker: {} };
  folder.write("site.yaml", JSON.stringify({ version: 1, site: "hall", space: { width_m: 20, depth_m: 15 }, agents }));
  const site = await loadSite(folder.path, KINDS, []);
  const links: LinkEvents[] = [];
  /** When the last bytes of each scan were handed over, by the scan's stamp, which its tracks carry too. */
  const arrivals = new Map<number, number>();
  let arrived_ms = 0;
  const delays_ms: number[] = [];
  const counts: number[] = [];
  const timed = site.agents.map((agent) => {
    const start = (config, context) => {
      const publish = context.bus.publish.bind(context.bus);
      context.bus.publish = (topic, value, t_ms) => {
        if (topic === RETURNS) arrivals.set(rounded(t_ms, 3), arrived_ms);
        publish(topic, value, t_ms);
        if (topic !== TRACKS || !arrivals.has(t_ms)) return;
        delays_ms.push(performance.now() - arrivals.get(t_ms)!);
        counts.push(value.tracks.length);
      };
      const link = (_device, events: LinkEvents) => {
        links.push(events);
        events.up();
        return { write() {}, reopen() {} };
      };
      return agent.kind.start(config, { ...context, link });
    };
    return { ...agent, kind: { ...agent.kind, start } };
  });
  await using broker = await startMosquitto();
  await using _host = await startHost({ site: { ...site, agents: timed }, ...onPort(broker.port), seed: 1, sink() {} });
  while (links.length < SCANNERS.length) await sleep(10);

  const started_ms = performance.now();
  let before = process.cpuUsage();
  for (const [step, chunks] of steps.entries()) {
    if (step === WARM_UP_S / STEP_S) {
      before = process.cpuUsage();
      delays_ms.length = counts.length = 0;
    }
    for (const [i, bytes] of chunks.entries()) {
      // Scanners are not in step with each other.
      const due_ms = started_ms + 1000 * STEP_S * (step + i / chunks.length);
      const wait_ms = due_ms - performance.now();
      if (wait_ms > 0) await sleep(wait_ms);
      arrived_ms = performance.now();
      links[i].data(bytes);
    }
  }
  const { user, system } = process.cpuUsage(before);
  console.log(
    `Eight scanners and ${PEOPLE} people: ${((user + system) / 1e6 / MEASURE_S).toFixed(3)} of a core, ` +
      `with ${quantile(counts, 0.5)} tracks (median). From a scan's last bytes to its tracks: ` +
      `median ${quantile(delays_ms, 0.5).toFixed(1)} ms, 99th percentile ${quantile(delays_ms, 0.99).toFixed(1)} ms ` +
      `(${delays_ms.length} scans)`,
  );
}
