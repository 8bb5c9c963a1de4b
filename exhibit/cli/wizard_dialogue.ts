import { createInterface } from "node:readline";
import process from "node:process";
import { Failure } from "../../core/errors.ts";
import type { Client } from "../../mqtt/client.ts";
import { STEER, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import { mapLines } from "./error_maps.ts";
import { ArrowKeys, PAD_HINT, typedNudge } from "./nudging.ts";
import type { Terminal } from "./terminal.ts";

const FIRST_WORD_MS = 5000;
const STEER_TIMEOUT_MS = 30_000;

interface Option {
  /** What to type. Any unambiguous start of it will do. */
  readonly word: string;
  readonly label: string;
  readonly usual?: boolean;
  readonly request: Steer;
}

/** Steers a running site's wizard from lines of standard input, until it is saved, abandoned or paused. */
export async function converse(
  { bus, clock, time, failed }: Client,
  { agent, subject, signal }: { agent: string; subject: string; signal: AbortSignal },
  terminal: Terminal,
): Promise<WizardRun> {
  const steer = (request: Steer) => bus.request(STEER, agent, request, { timeout_ms: STEER_TIMEOUT_MS });
  let heard = false;
  let run: WizardRun | undefined;
  let changed = (): void => {};
  bus.subscribe(WIZARD, (view, origin) => {
    if (origin.agent !== agent) return;
    heard = true;
    run = view.run;
    changed();
  });
  // Commands carry deadlines in site time, which a laptop's own clock may be far from.
  for (let waited_ms = 0; !(heard && time.offset()) && waited_ms < FIRST_WORD_MS; waited_ms += 50) {
    await clock.sleep(50);
  }
  if (!heard) throw new Failure(`the ${agent} agent is not running; start the site with up or demo, or use --twin`);
  const isOver = (): boolean => run === undefined || run.status === "saved" || run.status === "abandoned";
  const earlier = run;
  if (isOver() || run!.subject !== subject) await steer({ action: "start", subject });
  else terminal.note(`Going on with the unfinished calibration. To start afresh, type abandon.`);
  if (earlier?.status === "paused") await steer({ action: "resume" });

  const { promise: ended, resolve: end, reject } = Promise.withResolvers<WizardRun>();
  let said = "";
  changed = () => {
    if (run === undefined || (run === earlier && run.status !== "running" && run.status !== "review")) return;
    if (isOver() || run.status === "paused") return end(run);
    const text = describe(run);
    if (text !== said) terminal.note(said = text);
  };
  changed();

  const leave = (): unknown => run?.status === "running" ? steer({ action: "pause" }).catch(reject) : end(run!);
  const atKeyboard = Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
  const lines = createInterface({ input: process.stdin, output: process.stderr, terminal: atKeyboard, historySize: 0 });
  const send = (request: Steer): unknown => steer(request).catch((error) => terminal.note(error.message));
  const arrows = new ArrowKeys();
  const pressed = (_text: string, key?: { name?: string }): void => {
    const effect = run?.prompt.pad && arrows.press(key?.name);
    if (typeof effect === "string") terminal.note(effect);
    else if (effect) send(effect);
  };
  process.stdin.on("keypress", pressed);
  // At a keyboard, Ctrl-C comes as a key and not as a signal.
  lines.on("SIGINT", leave);
  lines.on("line", (line) => {
    const request = interpret(line, run!);
    if (request) send(request);
    else terminal.note(`That is not one of the choices.\n${hints(run!)}`);
  });
  lines.once("close", leave);
  signal.addEventListener("abort", leave);
  try {
    return await Promise.race([ended, failed]);
  } finally {
    signal.removeEventListener("abort", leave);
    process.stdin.off("keypress", pressed);
    lines.off("close", leave).close();
  }
}

function optionsOf({ status, step, prompt: { choices = [] } }: WizardRun): Option[] {
  const action = (word: Steer["action"], label: string): Option => ({ word, label, request: { action: word } });
  return [
    ...choices.map(({ id, label, usual }): Option => ({
      word: id,
      label,
      usual,
      request: { action: "answer", choice: id },
    })),
    ...status === "review" ? [action("accept", "Save and use it")] : [action("pause", "")],
    ...step > 0 ? [action("back", "")] : [],
    action("abandon", ""),
  ];
}

function interpret(line: string, run: WizardRun): Steer | undefined {
  const typed = line.trim().toLowerCase();
  const options = optionsOf(run);
  const usual = options.find((option) => option.usual)?.request;
  const number = /^(\d+(?:[.,]\d+)?) *\p{L}*$/u.exec(typed);
  if (run.prompt.number && number && typed.replace(/[\d., ]/g, "").replace(run.prompt.number.unit, "") === "") {
    return usual && { ...usual, value: Number(number[1].replace(",", ".")) };
  }
  if (typed === "") return usual;
  if (run.prompt.pad && typedNudge(typed)) return typedNudge(typed);
  const matching = options.filter(({ word }) => word.startsWith(typed));
  return matching.length === 1 ? matching[0].request : undefined;
}

function hints(run: WizardRun): string {
  const { number } = run.prompt;
  const each = optionsOf(run).map(({ word, label, usual }) => {
    if (usual) return number ? `[${number.label} in ${number.unit}, then Enter]` : `[Enter] ${label}`;
    return `[${word}] ${label}`.trim();
  });
  return `${run.prompt.pad ? `  ${PAD_HINT}\n` : ""}  ${each.join("  ")}`;
}

export function summaryLines({ summary, maps = [] }: WizardRun): string[] {
  const width = Math.max(...summary.map(({ label }) => label.length));
  return [...summary.map(({ label, value }) => `  ${label.padEnd(width)}  ${value}`), ...mapLines(maps)];
}

function describe(run: WizardRun): string {
  const { steps, step, prompt: { text, problem, progress, choices } } = run;
  if (run.status === "running" && choices === undefined) return text;
  const heading = step < steps.length ? `Step ${step + 1} of ${steps.length}: ${steps[step]}` : "Summary";
  return [
    `\n${heading}${progress === undefined ? "" : `, ${Math.floor(100 * progress)} %`}`,
    ...summaryLines(run),
    ...problem ? [`! ${problem}`] : [],
    text,
    hints(run),
  ].join("\n");
}
