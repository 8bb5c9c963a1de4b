// Runs test files side by side, each in a process of its own. The long ones go one at a time, and print as they go.
import { availableParallelism } from "node:os";
import process from "node:process";
import { SETTLED } from "../exhibit/operations/program.ts";
import { ROOT } from "./needs.ts";
import { chooseTests, testFile } from "./suites.ts";

const { suite, files: chosen, flags } = chooseTests(Deno.args);
const isLong = suite === "long";
const SLOWEST_SHOWN = 10;

/** These mostly wait for time to pass, so they take turns in one more lane than there are cores, which then helps. */
const WAITING = [
  "system/deploy",
  "system/chaos",
  "system/tls",
  "exhibit/operations/up",
  "edge/music/wire",
  "mqtt/broker_faults",
  "edge/lights/wire",
  "edge/floor/wire",
  "edge/lights/ola",
  "edge/floor/interbus/pymodbus",
  "mqtt/bus_contract",
].map(testFile);

/** These run many threads or processes. They go first, so that no browser has to keep up beside one of them. */
const GREEDY = [
  "system/running",
  "exhibit/cli/experiment",
  "brain/spiking/brian/networks",
  "system/install",
  "brain/spiking/gpu",
  "system/day",
].map(testFile);

async function textOf(stream: ReadableStream<Uint8Array<ArrayBuffer>>) {
  let text = "";
  for await (const part of stream.pipeThrough(new TextDecoderStream())) {
    if (isLong) process.stdout.write(part);
    text += part;
  }
  return text;
}

async function runFile(file: string) {
  const started_ms = performance.now();
  const env = isLong ? { INNERVATE_LONG: "1" } : {};
  const args = ["test", "--allow-all", "--no-check", ...SETTLED.filter((it) => it !== "--quiet"), ...flags, file];
  const child = new Deno.Command(Deno.execPath(), {
    args,
    env,
    cwd: ROOT,
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  })
    .spawn();
  const [report, complaints] = await Promise.all([textOf(child.stdout), textOf(child.stderr)]);
  const { success } = await child.status;
  const seconds = (performance.now() - started_ms) / 1000;
  if (suite === "ordinary") console.log(`${report}${complaints}`.trim().replaceAll(/\n\n+/g, "\n"));
  const count = (word: string) => Number([...report.matchAll(new RegExp(`\\| (\\d+) ${word}`, "g"))].at(-1)?.[1] ?? 0);
  // A file that crashes has no summary.
  const failed = Math.max(count("failed"), Number(!success));
  return { file, seconds, text: report + complaints, passed: count("passed"), failed, skipped: count("ignored") };
}

const files = new Set(chosen);
const waiting = WAITING.filter((file) => files.delete(file));
const working = [...GREEDY.filter((file) => files.delete(file)), ...files];

const outcomes: Awaited<ReturnType<typeof runFile>>[] = [];
async function lane(...queues: string[][]) {
  for (const queue of queues) while (queue.length > 0) outcomes.push(await runFile(queue.shift()!));
}
const laneCount = isLong ? 1 : availableParallelism();
const lanes = Array.from({ length: laneCount }, () => lane(working, waiting));
await Promise.all(isLong ? lanes : [lane(waiting, working), ...lanes]);

console.log("\nThe slowest files:");
for (const { file, seconds } of outcomes.toSorted((a, b) => b.seconds - a.seconds).slice(0, SLOWEST_SHOWN)) {
  console.log(`${seconds.toFixed(1).padStart(7)} s  ${file}`);
}
for (const { file, text, failed } of outcomes) if (failed > 0) console.log(`\nFAILED: ${file}\n${text}`);
const total = (key: "passed" | "failed" | "skipped") => outcomes.reduce((sum, outcome) => sum + outcome[key], 0);
console.log(`\n${total("passed")} passed, ${total("failed")} failed`);
if (total("skipped") > 0) console.log(`${total("skipped")} skipped`);
Deno.exit(Number(outcomes.length === 0 || total("failed") > 0 || Boolean(Deno.env.get("CI")) && total("skipped") > 0));
