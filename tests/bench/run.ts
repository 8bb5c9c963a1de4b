// Measures speed and memory, on Linux with Mosquitto, Chromium and Brian2. Name benchmarks to run only those.
import { cpus } from "node:os";
import { walksAmongVisitors } from "../brain/room/tracking/own_weight.ts";
import { startBrowser } from "../exhibit/console/browser.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { bridge } from "./bridge.ts";
import { chaos } from "./chaos.ts";
import { day } from "./day.ts";
import { falseAlarms } from "./false_alarms.ts";
import { faults } from "./faults.ts";
import { full } from "./full.ts";
import { gamebots } from "./gamebots.ts";
import { gazers } from "./gazers.ts";
import { hearing, listening, standIn, trolley } from "./hearing.ts";
import { latency } from "./latency.ts";
import { fingers, universes } from "./lights.ts";
import { monitor } from "./monitor.ts";
import { music, ownClaps } from "./music.ts";
import { neurotrophic } from "./neurotrophic.ts";
import { placing, smallArrays } from "./placing.ts";
import { usage } from "./process.ts";
import { largeRecording, recording } from "./recording.ts";
import { scale } from "./scale.ts";
import { scanners } from "./scanners.ts";
import { speech } from "./speech.ts";
import { brian2, spiking } from "./spiking.ts";
import { start } from "./start.ts";
import { tissue } from "./tissue.ts";
import { workspace } from "./workspace.ts";

async function rehearsal() {
  const { simulated_s, wall_s, timeline } = (await innervate("rehearse", "ada", "--for", "1h", "--json")).json();
  const sleeps = timeline.filter(({ mode }: { mode: string }) => mode === "sleep");
  const cycle_s = sleeps.at(-1).start_s / (sleeps.length - 1);
  console.log(
    `An hour of ada: ${(simulated_s / wall_s).toFixed(0)} times real time; a cycle takes ${cycle_s.toFixed(0)} s`,
  );
}

async function ownWeight() {
  let changes = 0;
  for (let seed = 1; seed <= 10; seed++) changes += await walksAmongVisitors(seed, 20);
  console.log(`The console's weight changed its id in ${changes} of 200 walks among Ada's visitors`);
}

async function memory() {
  await using bare = launch(Deno.execPath(), ["eval", "setTimeout(() => {}, 1e6)"]);
  await using demo = startInnervate(["demo", "--port", "0", "--mqtt-port", "0", "--json"]);
  const { url } = await demo.ready();
  await using browser = await startBrowser();
  await browser.open(url);
  await sleep(120_000);
  const [ours, theirs] = [demo, bare].map(({ pid }) => usage(pid).peak_mb.toFixed(0));
  console.log(`The demo, with a page open for two minutes: ${ours} MB at its peak; an idle Deno: ${theirs} MB`);
}

const BENCHMARKS: Record<string, () => Promise<void>> = {
  start,
  latency,
  rehearsal,
  "own-weight": ownWeight,
  scale,
  scanners,
  recording,
  "large-recording": largeRecording,
  monitor,
  memory,
  day,
  chaos,
  faults,
  full,
  universes,
  fingers,
  gazers,
  hearing,
  listening,
  trolley,
  "stand-in": standIn,
  "false-alarms": falseAlarms,
  placing,
  "small-arrays": smallArrays,
  music,
  "own-claps": ownClaps,
  brian2,
  spiking,
  neurotrophic,
  tissue,
  speech,
  bridge,
  workspace,
  gamebots,
};

const unknown = Deno.args.find((name) => !Object.hasOwn(BENCHMARKS, name));
if (unknown) {
  console.error(`there is no benchmark ${unknown}; the choices are ${Object.keys(BENCHMARKS).join(", ")}`);
  Deno.exit(2);
}
console.log(`Deno ${Deno.version.deno} on ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(BENCHMARKS)) await BENCHMARKS[name]();
