import process from "node:process";
import { createInterface } from "node:readline";
import { isNumeral } from "../../brain/bridge/control.ts";
import { causeOf } from "../../core/errors.ts";
import { RateLimit } from "../../core/rate_limit.ts";
import type { Bus } from "../../mqtt/bus.ts";
import { SAID, SAY, SWITCHBOARD, type SwitchboardState } from "../../mqtt/topics/bridge.ts";
import type { Terminal } from "./terminal.ts";

const SHOWN = { lines_hz: 30, characters: 200 };

/** Shows a bridge's strings and prompts, and gives it what is typed: a key, a grade, or any other string. */
export function openTouchpad(bus: Bus, bridge: string, terminal: Terminal): Disposable {
  let state: Pick<SwitchboardState, "keys" | "prompt"> = { keys: [] };
  // Writing to a terminal waits for it, and a flood must not make the bridge do so.
  const limit = new RateLimit(SHOWN.lines_hz);
  bus.subscribe(
    SAID,
    ({ text, from }) =>
      limit.allows(terminal.clock.now_ms()) && terminal.note(`${from}: ${text.slice(0, SHOWN.characters)}`),
  );
  bus.subscribe(SWITCHBOARD, ({ keys, prompt }) => {
    const listed = (all: typeof keys): string => all.map(({ key, about }) => `  ${key}  ${about}`).join("\n");
    if (listed(keys) !== listed(state.keys)) terminal.note(`Keys:\n${listed(keys)}`);
    if (prompt && prompt.text !== state.prompt?.text) terminal.note(`Grade ${prompt.text}, from 0 to ${prompt.most}:`);
    state = { keys, prompt };
  });
  const isKey = (text: string): boolean => state.keys.some(({ key }) => key === text);
  let last: Promise<unknown> = Promise.resolve();
  const enter = (typed: string): void => {
    const text = state.prompt && isNumeral(typed) ? `GRADE ${typed}` : isKey(typed) ? `KEY ${typed}` : typed;
    if (text) {
      last = last.then(() => bus.request(SAY, bridge, { text }, { timeout_ms: 60_000 })).catch((error) =>
        terminal.note(causeOf(error))
      );
    }
  };
  const isTerminal = Deno.stdin.isTerminal();
  const lines = createInterface({
    input: process.stdin,
    output: isTerminal ? process.stderr : undefined,
    terminal: isTerminal,
  });
  lines.on("line", (line) => enter(line.trim())).on("SIGINT", () => Deno.kill(Deno.pid, "SIGINT"));
  process.stdin.on("keypress", () => {
    // A single key acts at once, unless it may be the start of a word or a grade.
    const { line } = lines;
    const isStart = state.keys.some(({ key }) => key !== line && key.startsWith(line)) ||
      state.prompt && /\d/.test(line);
    if (line.length === 1 && isKey(line) && !isStart) lines.write("\n");
  });
  return { [Symbol.dispose]: () => lines.close() };
}
