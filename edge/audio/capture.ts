import { InputError } from "../../core/errors.ts";
import { WavDecoder } from "../../core/wav/decoder.ts";
import type { WavFormat } from "../../core/wav/format.ts";
import type { Block } from "../../core/wav/samples.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import { type AudioInput, openSource } from "./open.ts";

export interface CaptureEvents {
  /** Why audio with this many channels is of no use, as in "has no channel 3". */
  objection(channels: number): string | undefined;
  /** The text of the alert. */
  complaint(reason: string): string;
  opened(format: WavFormat): void;
  heard(block: Block): void;
  closed(): void;
}

/** A live input is never quite silent, so this long without a change means that the card has failed. */
const SILENT_MS = 3000;
const STALLED_MS = 2000;
/** A program gets this long to send its first samples, and a link this long at the start before it is reported. */
const STARTING_MS = 5000;
const CHECK_PERIOD_MS = 250;

/** Keeps one input's audio coming. When it stops, or is only zeros, it raises an alert and opens the source again. */
export class Capture {
  /** The format of the audio that is coming now. */
  format: WavFormat | undefined;
  readonly #link: Link;
  #decoder: WavDecoder | undefined;
  #stalls_ms = Infinity;
  #changed_ms = 0;
  #isAlerted = false;

  constructor(
    readonly input: AudioInput,
    private readonly events: CaptureEvents,
    private readonly context: EdgeContext,
  ) {
    const { clock, alerts } = context;
    let quietUntil_ms = clock.now_ms() + STARTING_MS;
    this.#link = openSource(input, {
      up: () => {
        this.#decoder = new WavDecoder("its audio");
        this.#stalls_ms = clock.now_ms() + STARTING_MS;
        this.#changed_ms = Infinity;
      },
      data: (bytes) => this.#take(bytes),
      down: (reason) => {
        if (this.format) quietUntil_ms = 0;
        events.closed();
        this.format = undefined;
        this.#decoder = undefined;
        this.#stalls_ms = Infinity;
        if (clock.now_ms() < quietUntil_ms) return;
        this.#isAlerted = true;
        alerts.raise(`input-${input.name}`, events.complaint(reason.replace(/\.$/, "")));
      },
    }, context);
    clock.every(CHECK_PERIOD_MS, () => {
      if (clock.now_ms() > this.#stalls_ms) this.#link.reopen("no audio is coming");
      // A file may well be silent.
      else if (this.format && input.source.kind !== "file" && clock.now_ms() - this.#changed_ms > SILENT_MS) {
        this.#link.reopen("every sample is the same, so check its mixer and its power");
      }
    });
  }

  /** Starts what listens afresh, without a break in the audio. */
  renew(): void {
    if (this.format) this.events.opened(this.format);
  }

  #take(bytes: Uint8Array): void {
    const { clock, alerts } = this.context;
    let block: Block | undefined;
    try {
      block = this.#decoder?.push(bytes);
    } catch (error) {
      if (error instanceof InputError) return this.#link.reopen(error.message);
      throw error;
    }
    if (block === undefined) return;
    if (this.format === undefined) {
      const problem = this.events.objection(block.length);
      if (problem) return this.#link.reopen(`it ${problem}`);
      this.format = this.#decoder!.format!;
      this.events.opened(this.format);
      this.#changed_ms = clock.now_ms();
    }
    this.#stalls_ms = clock.now_ms() + STALLED_MS;
    if (block.some((samples) => samples.some((each) => each !== samples[0]))) {
      this.#changed_ms = clock.now_ms();
      if (this.#isAlerted) alerts.clear(`input-${this.input.name}`);
      this.#isAlerted = false;
    }
    this.events.heard(block);
  }
}
