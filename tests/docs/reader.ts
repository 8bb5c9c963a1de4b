// Follows a page of the manual as a reader would: saves its files, makes its edits and types its commands.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { ROOT, scratch } from "../needs.ts";
import { startInnervate } from "../support/cli.ts";
import { freePort } from "../support/waiting.ts";

export function blocksOf(page: string) {
  const text = Deno.readTextFileSync(join(ROOT, "docs", page));
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({ language, code }));
}

/** A block of TypeScript begins with its file's name. */
export function save(folder: string, code: string) {
  const file = join(folder, /^\/\/ (\S+\.tsx?)\n/.exec(code)![1]);
  Deno.mkdirSync(dirname(file), { recursive: true });
  Deno.writeTextFileSync(file, code);
  return file;
}

export function edit(folder: string, diff: string) {
  const [head, ...lines] = diff.trimEnd().split("\n");
  const side = (other: string) =>
    lines.filter((line) => line[0] !== other).map((line) => `${line.slice(1)}\n`).join("");
  const file = join(folder, head.slice("--- ".length));
  const parts = Deno.readTextFileSync(file).split(side("+"));
  assert.equal(parts.length, 2, `${file} should have this once:\n${side("+")}`);
  Deno.writeTextFileSync(file, parts.join(side("-")));
}

export function reader(page: string, amend: (code: string) => string = (code) => code) {
  const folder = scratch();
  const steps = blocksOf(page).flatMap(({ language, code }) =>
    (language === "sh" ? code.trim().split("\n") : [code]).map((part) => ({ language, code: amend(part) }))
  );
  const mqttPort = freePort();
  // Other tests run at the same time, so the usual ports will not do.
  const ports: Record<string, string[]> = {
    demo: ["--port", "0", "--mqtt-port", `${mqttPort}`],
    up: [
      "--set",
      `broker={ url: "mqtt://127.0.0.1:${mqttPort}", embedded_on: local }`,
      "--set",
      "agents.console.port=0",
    ],
  };
  const state = {
    folder: folder.path,
    mqttPort,
    running: undefined as ReturnType<typeof startInnervate> | undefined,
    /** What the last command that ended printed. */
    stdout: "",
    /** Up to and including the step that has these words. A command ends the one that was left running. */
    async followTo(words: string) {
      assert.ok(steps.some(({ code }) => code.includes(words)), `${page} has no later step with ${words}`);
      for (let done = false; !done;) {
        const { language, code } = steps.shift()!;
        done = code.includes(words);
        if (language === "ts") save(folder.path, code);
        else if (language === "diff") edit(folder.path, code);
        else await type(code);
      }
    },
    async finish() {
      assert.deepEqual(steps, []);
      await stop();
    },
    async [Symbol.asyncDispose]() {
      await state.running?.[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
  async function stop() {
    if (state.running) assert.equal((await state.running.stop()).code, 0, state.running.output.stderr);
    state.running = undefined;
  }
  async function type(line: string) {
    const [program, ...args] = line.split(" ");
    assert.equal(program, "innervate");
    await stop();
    const lasting = ports[args[0]];
    const env = { XDG_STATE_HOME: join(folder.path, "state") };
    const run = startInnervate([...args, ...lasting ? [...lasting, "--json"] : []], { cwd: folder.path, env });
    if (lasting) return void await (state.running = run).ready();
    const { code, stdout, stderr } = await run.done;
    assert.equal(code, 0, `${line}\n${stderr}`);
    state.stdout = stdout;
  }
  return state;
}
