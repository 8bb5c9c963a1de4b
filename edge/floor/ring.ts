import { Deframer } from "../../firmware/deframer.ts";
import {
  blankFrame,
  FRAME_KIND,
  HEADER,
  ORDER,
  type Reading,
  readReading,
  RING_BAUD,
  seal,
  slotAt,
} from "../../firmware/ring_frame.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Link } from "../link/link.ts";
import type { RingConfig } from "./config.ts";

export interface RingListener {
  reading(tile: number, reading: Reading): void;
  /** Every tile of the ring has been read. */
  answered(ring: Ring): void;
  /** Nothing is known of the ring's tiles until it answers again. */
  lost(ring: Ring): void;
}

/** A ring that has missed this many cycles is not waited for. It covers a USB adapter's 16 ms of buffering. */
const MISSED_CYCLES = 3;
/** Silence is counted in cycles, not time, so that a pause of this process is not blamed on the ring. */
const SILENCE = { lost_s: 0.5, at_start_s: 2, reopen_s: 3 };

/** Drives one ring of tiles: a frame out every cycle, and the readings that it brings back. */
export class Ring {
  readonly name: string;
  readonly tiles: readonly number[];
  readonly #context: EdgeContext;
  readonly #listener: RingListener;
  readonly #rate_hz: number;
  readonly #title: string;
  readonly #link: Link;
  readonly #deframer: Deframer;
  readonly #reading: Reading = { counts: [0, 0, 0], status: 0, temperature_c: 0 };
  #seq = 0;
  #silentCycles = 0;
  #state: "starting" | "running" | "lost" = "starting";
  #linkFault: string | undefined;
  #miscount: number | undefined;
  #damagedBefore = 0;

  constructor(
    name: string,
    { link, tiles }: RingConfig,
    rate_hz: number,
    context: EdgeContext,
    listener: RingListener,
  ) {
    this.name = name;
    this.tiles = tiles;
    this.#context = context;
    this.#listener = listener;
    this.#rate_hz = rate_hz;
    this.#title = `Ring ${name} (${describeLink(link)})`;
    this.#deframer = new Deframer(tiles.length);
    this.#link = context.link({ name, address: link, baud: RING_BAUD }, {
      up: () => {
        this.#linkFault = undefined;
        this.#deframer.reset();
      },
      down: (reason) => {
        this.#linkFault = reason;
        if (this.#state === "running") this.#lose();
      },
      data: (bytes) => this.#deframer.push(bytes, this.#take),
    });
  }

  /** Whether an answer can be expected in this cycle. */
  get live(): boolean {
    return this.#state === "running" && this.#silentCycles <= MISSED_CYCLES;
  }

  get damagedFrames(): number {
    return this.#deframer.damaged;
  }

  /** Sends one frame. `rgb` covers the whole floor; without it, the tiles follow their reflexes. */
  cycle(rgb: Uint8Array | undefined): void {
    const silent_s = ++this.#silentCycles / this.#rate_hz;
    if (this.#state !== "lost" && silent_s > (this.#state === "starting" ? SILENCE.at_start_s : SILENCE.lost_s)) {
      this.#lose();
    }
    if (this.#silentCycles % Math.ceil(SILENCE.reopen_s * this.#rate_hz) === 0) this.#link.reopen("it went quiet");

    const frame = blankFrame(FRAME_KIND.data, this.#seq = (this.#seq + 1) & 0xff, this.tiles.length);
    for (let position = 0; rgb && position < this.tiles.length; position++) {
      const from = 3 * this.tiles[position];
      const to = slotAt(position);
      frame[to] = rgb[from];
      frame[to + 1] = rgb[from + 1];
      frame[to + 2] = rgb[from + 2];
      frame[to + 3] = ORDER.override;
    }
    this.#link.write(seal(frame));
  }

  readonly #take = (frame: Uint8Array): void => {
    const age = (this.#seq - frame[HEADER.seq]) & 0xff;
    if (frame[HEADER.kind] !== FRAME_KIND.data || frame[HEADER.count] !== this.tiles.length || age > MISSED_CYCLES) {
      return;
    }
    // With a tile more or fewer, nobody can say which reading is whose.
    if (frame[HEADER.hop] !== this.tiles.length) return void (this.#miscount = frame[HEADER.hop]);
    this.#state = "running";
    this.#silentCycles = 0;
    this.#miscount = undefined;
    this.#damagedBefore = this.#deframer.damaged;
    this.#context.alerts.clear(`ring-${this.name}`);
    for (let position = 0; position < this.tiles.length; position++) {
      this.#listener.reading(this.tiles[position], readReading(frame, position, this.#reading));
    }
    this.#listener.answered(this);
  };

  #lose(): void {
    this.#state = "lost";
    const effect = `Its ${this.tiles.length} tiles do not join in the show.`;
    const [fault, remedy] = this.#diagnosis();
    this.#context.alerts.raise(`ring-${this.name}`, `${this.#title} ${fault}. ${effect} ${remedy}.`);
    this.#listener.lost(this);
  }

  #diagnosis(): [fault: string, remedy: string] {
    if (this.#linkFault) return [`cannot be reached: ${this.#linkFault}`, "Check its adapter and cable"];
    if (this.#miscount !== undefined) {
      return [`has ${this.#miscount} tiles, not as many as the site file lists`, "Correct the ring or the list"];
    }
    if (this.#deframer.damaged > this.#damagedBefore) {
      return ["returns only damaged frames", "Check its baud rate, shielding and connectors"];
    }
    return ["does not answer", "Check the tiles' power and the cables between them"];
  }
}
