import fs from "node:fs";
import { join } from "node:path";
import { Recording } from "../../exhibit/recording/recording.ts";
import { fieldsOf } from "../../exhibit/recording/values.ts";
import { scratch } from "../needs.ts";
import { startMosquitto } from "../support/brokers.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { sleep } from "../support/waiting.ts";
import { usage } from "./process.ts";
import { FILLING_S, hall } from "./scale.ts";

const MEASURE_S = 30;
const megabytes = (file: string) => fs.statSync(file).size / 1e6;

/** Runs a command to its end, and gives its time and the most memory that it was seen to have. */
async function cost(...args: string[]) {
  const run = startInnervate(args);
  const began_ms = performance.now();
  let peak_mb = 0;
  const timer = setInterval(() => {
    try {
      peak_mb = usage(run.pid).peak_mb;
    } catch { /* It has just ended. */ }
  }, 20);
  const { code, stderr } = await run.done;
  clearInterval(timer);
  if (code !== 0) throw new Error(stderr);
  return `${peak_mb.toFixed(0)} MB of memory, ${((performance.now() - began_ms) / 1000).toFixed(1)} s`;
}

/** The size of a recording of ada, and what a report on it takes. */
export async function recording() {
  using folder = scratch();
  for (const length of ["6min", "1h"]) {
    const file = join(folder.path, `${length}.mcap`);
    await innervate("rehearse", "ada", "--for", length, "--record", file);
    const raw_mb = new Recording([file]).entries().reduce((sum, { payload }) => sum + payload.length, 0) / 1e6;
    const report = await cost("report", file, "--out", join(folder.path, "report.html"));
    console.log(`${length} of ada: ${megabytes(file).toFixed(1)} MB, from ${raw_mb.toFixed(0)} MB; report: ${report}`);
  }
  console.log(`check, which reads no recording: ${await cost("check", "ada")}`);
}

/** Recording the 3,600-tile site in real time, beside mosquitto_sub. */
export async function largeRecording() {
  using folder = scratch();
  await using broker = await startMosquitto();
  const site = folder.write("site.yaml", hall(60, 60, 250, broker.port));
  const file = join(folder.path, "hall.mcap");
  const up = (host: string) => startInnervate(["up", site, "--host", host, "--state", folder.path, "--json"]);
  await using brain = up("brain");
  await using edge = up("edge");
  await Promise.all([brain.ready(), edge.ready()]);
  await sleep(1000 * FILLING_S);
  await using ours = startInnervate(["record", site, "--out", file]);
  await using peer = launch("mosquitto_sub", ["-h", "127.0.0.1", "-p", `${broker.port}`, "-t", "#", "-F", "%t"]);
  await sleep(5000);
  const before = [ours, peer].map(({ pid }) => usage(pid).cpu_s);
  await sleep(1000 * MEASURE_S);
  const [own, theirs] = [ours, peer].map(({ pid }, i) => (100 * (usage(pid).cpu_s - before[i]) / MEASURE_S).toFixed(1));
  await ours.stop("SIGINT");

  const last = new Map<string, number>();
  const lags_ms = [] as number[];
  let missed = 0;
  const recorded = new Recording([file]);
  for (const entry of recorded.entries()) {
    if (entry.address.declared?.kind !== "stream") continue;
    const { seq, t_ms } = fieldsOf(entry) as { seq: number; t_ms: number };
    missed += seq - (last.get(entry.address.topic) ?? seq - 1) - 1;
    last.set(entry.address.topic, seq);
    lags_ms.push(Number(entry.at_ns) / 1e6 - t_ms);
  }
  const length_s = (recorded.end_ms() - recorded.about.start_ms) / 1000;
  const lag_ms = lags_ms.sort((a, b) => a - b)[Math.floor(0.99 * lags_ms.length)];
  console.log(
    `3600 tiles for ${
      length_s.toFixed(0)
    } s: ${lags_ms.length} frames kept and ${missed} missed, 99 % of them within ` +
      `${lag_ms.toFixed(0)} ms of their stamps; ${(3600 * megabytes(file) / length_s).toFixed(0)} MB an hour; ` +
      `record takes ${own} % of a core, and mosquitto_sub, which keeps nothing, ${theirs} %`,
  );
}
