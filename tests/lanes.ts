// Runs test files side by side, each in a process of its own. Arguments that are not paths go to `deno test`.
// The files in tests/long/ run only with --long: one at a time, and with their output as it comes.
import { existsSync, globSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, relative } from "node:path";
import process from "node:process";
import { SETTLED } from "../exhibit/operations/program.ts";
import { ROOT } from "./needs.ts";

const LONG_FOLDER = "tests/long/";
const isLong = Deno.args.includes("--long");

/** These mostly wait for time to pass, so they take turns in one more lane than there are cores. */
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

function testFile(name: string) {
  return `tests/${name}_test.ts`;
}

async function textOf(stream: ReadableStream<Uint8Array<ArrayBuffer>>) {
  let text = "";
  for await (const part of stream.pipeThrough(new TextDecoderStream())) {
    if (isLong) process.stdout.write(part);
    text += part;
  }
  return text;
}

async function runFile(file: string, flags: string[]) {
  const args = ["test", "--allow-all", "--no-check", ...SETTLED.filter((it) => it !== "--quiet"), ...flags, file];
  const child = new Deno.Command(Deno.execPath(), { args, cwd: ROOT, stdin: "null", stdout: "piped", stderr: "piped" })
    .spawn();
  const [report, complaints] = await Promise.all([textOf(child.stdout), textOf(child.stderr)]);
  const { success } = await child.status;
  if (!isLong) console.log(`${report}${complaints}`.trim().replaceAll(/\n\n+/g, "\n"));
  const count = (word: string) => Number([...report.matchAll(new RegExp(`\\| (\\d+) ${word}`, "g"))].at(-1)?.[1] ?? 0);
  // A file that crashes has no summary.
  const failed = Math.max(count("failed"), Number(!success));
  return { file, text: report + complaints, passed: count("passed"), failed, skipped: count("ignored") };
}

const paths = Deno.args.filter((it) => existsSync(it));
const flags = Deno.args.filter((it) => !existsSync(it) && it !== "--long");
const files = new Set(
  (paths.length > 0 ? paths : [join(ROOT, "tests")])
    .flatMap((path) =>
      statSync(path).isFile() ? path : globSync("**/*_test.ts", { cwd: path }).map((it) => join(path, it))
    )
    .map((file) => relative(ROOT, file))
    .filter((file) => file.startsWith(LONG_FOLDER) === isLong).sort(),
);
const waiting = WAITING.filter((file) => files.delete(file));
const working = [...GREEDY.filter((file) => files.delete(file)), ...files];

const outcomes: Awaited<ReturnType<typeof runFile>>[] = [];
async function lane(...queues: string[][]) {
  for (const queue of queues) while (queue.length > 0) outcomes.push(await runFile(queue.shift()!, flags));
}
const laneCount = isLong ? 1 : availableParallelism();
await Promise.all([lane(waiting), ...Array.from({ length: laneCount }, () => lane(working, waiting))]);

for (const { file, text, failed } of outcomes) if (failed > 0) console.log(`\nFAILED: ${file}\n${text}`);
const total = (key: "passed" | "failed" | "skipped") => outcomes.reduce((sum, outcome) => sum + outcome[key], 0);
console.log(`\n${total("passed")} passed, ${total("failed")} failed`);
if (total("skipped") > 0) console.log(`${total("skipped")} skipped`);
Deno.exit(Number(outcomes.length === 0 || total("failed") > 0 || Boolean(Deno.env.get("CI")) && total("skipped") > 0));
