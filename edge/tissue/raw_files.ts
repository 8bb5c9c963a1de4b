import fs from "node:fs";
import { join } from "node:path";
import { causeOf } from "../../core/errors.ts";
import { wavHeader } from "../../core/wav/format.ts";
import { encodeSamples } from "../../core/wav/samples.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { SIDES } from "../../mqtt/topics/tissue.ts";
import type { Reduced } from "./electrodes.ts";

const FILE_S = 600;
const RETRY_MS = 10_000;
/** So that a pulse just before a file begins blanks its start. */
const CARRIED_PULSES = 4;

interface OpenFiles {
  readonly wav: number;
  readonly table: number;
  /** The number of its first sample. */
  readonly first: number;
  frames: number;
}

/** Saves one recording as WAV files, each with a table of its pulses. A file that a power cut ends can still be read. */
export class RawFiles {
  #open: OpenFiles | undefined;
  #recent: Reduced["pulses"] = [];
  #retry_ms = -Infinity;

  constructor(
    private readonly folder: string,
    private readonly rate_hz: number,
    private readonly context: AgentContext,
  ) {}

  add({ first, raw, pulses }: Reduced): void {
    const { clock, alerts } = this.context;
    const listed = this.#open ? pulses : [...this.#recent, ...pulses];
    this.#recent = [...this.#recent, ...pulses].slice(-CARRIED_PULSES);
    if (clock.now_ms() < this.#retry_ms) return;
    try {
      const open = this.#open ?? this.#begin(first);
      fs.writeFileSync(open.wav, encodeSamples(raw));
      const rows = listed.map(({ side, at }) => `${((at - open.first) / this.rate_hz).toFixed(5)},${SIDES[side]}\n`);
      if (rows.length > 0) fs.writeFileSync(open.table, rows.join(""));
      if (open.frames === 0) alerts.clear("cannot-save-raw");
      open.frames += raw[0].length;
      if (open.frames >= FILE_S * this.rate_hz) this.close();
    } catch (error) {
      this.#retry_ms = clock.now_ms() + RETRY_MS;
      this.close();
      alerts.raise("cannot-save-raw", `Raw signals are not being saved: ${causeOf(error)}. Check ${this.folder}.`);
    }
  }

  close(): void {
    if (this.#open === undefined) return;
    const { wav, table, frames } = this.#open;
    this.#open = undefined;
    try {
      fs.writeSync(wav, wavHeader(2, this.rate_hz, frames), 0, undefined, 0);
    } catch { /* It keeps the header of a stream, which is as good. */ }
    [wav, table].forEach((file) => fs.closeSync(file));
  }

  #begin(first: number): OpenFiles {
    fs.mkdirSync(this.folder, { recursive: true });
    const time = new Date(this.context.clock.wall_ms()).toISOString().replaceAll(":", "");
    let stem = join(this.folder, time);
    for (let n = 2; fs.existsSync(`${stem}.wav`); n++) stem = join(this.folder, `${time}-${n}`);
    const [wav, table] = [".wav", ".pulses.csv"].map((ending) => fs.openSync(stem + ending, "w"));
    this.#open = { wav, table, first, frames: 0 };
    fs.writeFileSync(wav, wavHeader(2, this.rate_hz));
    fs.writeFileSync(table, "t_s,side\n");
    return this.#open;
  }
}
