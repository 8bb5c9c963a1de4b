import process from "node:process";
import { emitKeypressEvents } from "node:readline";
import type { Cancel } from "../../../../core/clock.ts";
import type { Monitor } from "../monitor.ts";
import { Controls, type Key } from "./controls.ts";
import { frame } from "./frame.ts";

const FRAME_PERIOD_MS = 250;
/** Drawing waits this many times as long as it took, so that a large tree leaves time to listen. */
const REST = 8;
/** The alternate screen, with no cursor and no wrapping; and the way back. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[?7h\x1b[?25h\x1b[?1049l";

/** Takes over the terminal until its user quits or the signal aborts, and leaves it as it was. */
export async function showMonitor(monitor: Monitor, title: string, signal: AbortSignal): Promise<void> {
  const { stdin, stdout } = process;
  const { clock } = monitor;
  const { promise: ended, resolve: end, reject: fail } = Promise.withResolvers<void>();
  const controls = new Controls(monitor, end);
  let shown = { size: "", lines: [] as string[] };
  let cancelFrame: Cancel = () => {};
  const drawIn = (delay_ms: number): void => {
    cancelFrame();
    cancelFrame = clock.after(delay_ms, () => Promise.try(draw).catch(fail));
  };
  const draw = (): void => {
    const began_ms = clock.now_ms();
    const size = Deno.consoleSize();
    const now = { size: JSON.stringify(size), lines: frame(controls, title, size) };
    const isResized = now.size !== shown.size;
    // Only what has changed is sent, which matters over a slow SSH link.
    const changes = now.lines.map((line, i) =>
      !isResized && line === shown.lines[i] ? "" : `\x1b[${i + 1}H\x1b[2K${line}`
    );
    if (!stdout.writableNeedDrain) {
      stdout.write((isResized ? "\x1b[2J" : "") + changes.join(""));
      shown = now;
    }
    drawIn(Math.max(FRAME_PERIOD_MS, REST * (clock.now_ms() - began_ms)));
  };
  const press = (_text: unknown, key: Key): void => {
    Promise.try(() => controls.press(key)).catch(fail);
    drawIn(0);
  };

  if (signal.aborted) return;
  signal.addEventListener("abort", () => end());
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on("keypress", press).on("end", end).on("error", () => end());
  stdout.write(ENTER);
  drawIn(0);
  try {
    await ended;
  } finally {
    cancelFrame();
    stdout.write(LEAVE);
    stdin.off("keypress", press).setRawMode(false).pause();
  }
}
