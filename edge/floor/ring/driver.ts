import { Deframer } from "../../../firmware/deframer.ts";
import {
  blankFrame,
  blankReading,
  FRAME_KIND,
  HEADER,
  readReading,
  RING_BAUD,
  seal,
  slotAt,
  STATUS,
  TIMING_MS,
} from "../../../firmware/ring_frame.ts";
import type { Link } from "../../link/link.ts";
import type { Chain, ChainConfig, ChainSetting, Diagnosis } from "../chain.ts";
import { MISSED_CYCLES } from "../outage.ts";
import { Configurer } from "./configurer.ts";

/** Until the first tile after a cut has silenced the others, they send beacons of their own. */
const BEACON_COUNTS_MS = 3 * TIMING_MS.beacon_period;

/** Drives one ring of tiles: a frame out every cycle, and the readings that it brings back. */
export class Ring implements Chain {
  readonly #setting: ChainSetting;
  readonly #size: number;
  readonly #link: Link;
  readonly #deframer: Deframer;
  readonly #configurer = new Configurer((positions, cause) => this.#reportUnconfigured(positions, cause));
  readonly #reading = blankReading();
  #seq = 0;
  /** Signs of trouble since the last good answer. */
  #signs: { damagedBefore: number; found?: number; beacon?: { hop: number; at_ms: number } } = { damagedBefore: 0 };

  constructor({ link, tiles }: ChainConfig, setting: ChainSetting) {
    this.#setting = setting;
    const { name, context, outage } = setting;
    this.#size = tiles.length;
    this.#deframer = new Deframer(tiles.length);
    this.#link = context.link({ name, address: link, baud: RING_BAUD, writesWhileClosed: true }, {
      up: () => {
        outage.linkUp();
        this.#deframer.reset();
      },
      down: (reason) => outage.linkDown(reason),
      data: (bytes) => this.#deframer.push(bytes, this.#take),
    });
  }

  get damaged(): number {
    return this.#deframer.damaged;
  }

  configure(configs: readonly Uint8Array[]): void {
    this.#configurer.want(configs);
  }

  cycle(orders: Uint8Array): void {
    const { outage } = this.#setting;
    if (outage.reopenDue) this.#link.reopen("it went quiet");
    this.#seq = (this.#seq + 1) & 0xff;
    const frame = blankFrame(FRAME_KIND.data, this.#seq, this.#size);
    frame.set(orders, slotAt(0));
    if (outage.live) frame[HEADER.kind] = this.#configurer.prepare(frame);
    else this.#configurer.doubt();
    this.#link.write(seal(frame));
  }

  diagnose(): Diagnosis {
    const { found, beacon, damagedBefore } = this.#signs;
    const tile = (position: number): string => `tile ${this.#setting.tileAt(position)} (number ${position + 1})`;
    if (found !== undefined) {
      return [`has ${found} tiles, not as many as the site file lists`, "Correct the ring or the list"];
    }
    if (beacon && beacon.hop < this.#size) {
      const next = this.#size - beacon.hop;
      return [
        `is cut between ${tile(next - 1)} and ${tile(next)}`,
        "Check that cable, and the power of the first of the two",
      ];
    }
    if (beacon) return [`is cut between this PC and ${tile(0)}`, "Check that cable, and the adapter's baud rate"];
    if (this.damaged > damagedBefore) {
      return ["returns only damaged frames", "Check its baud rate, shielding and connectors"];
    }
    return ["does not answer", `Check the tiles' power, and the cable from ${tile(this.#size - 1)} to this PC`];
  }

  readonly #take = (frame: Uint8Array): void => {
    const kind = frame[HEADER.kind];
    const hop = frame[HEADER.hop];
    if (kind === FRAME_KIND.beacon) return this.#hearBeacon(hop);
    const age = (this.#seq - frame[HEADER.seq]) & 0xff;
    if (frame[HEADER.count] !== this.#size || age > MISSED_CYCLES) return;
    if (hop !== this.#size) {
      // With a tile more or fewer, nobody can say which reading is whose.
      if (hop === this.#signs.found) return;
      this.#signs.found = hop;
      return this.#setting.outage.rediagnose();
    }
    if (kind === FRAME_KIND.identify) this.#configurer.identified(frame);
    else if (kind !== FRAME_KIND.data) return;
    for (let position = 0; kind === FRAME_KIND.data && position < this.#size; position++) {
      const reading = readReading(frame, position, this.#reading);
      if (reading.status & STATUS.unidentified) this.#configurer.doubt();
      this.#setting.reading(position, reading);
    }
    this.#signs = { damagedBefore: this.damaged };
    this.#setting.outage.answered();
  };

  /** A beacon has passed through `hop` tiles, counting the one that sent it, so the cut lies just before those. */
  #hearBeacon(hop: number): void {
    const at_ms = this.#setting.context.clock.now_ms();
    const known = this.#signs.beacon;
    if (hop === 0 || (known && hop < known.hop && at_ms - known.at_ms < BEACON_COUNTS_MS)) return;
    this.#signs = { damagedBefore: this.#signs.damagedBefore, beacon: { hop, at_ms } };
    if (hop !== known?.hop) this.#setting.outage.rediagnose();
  }

  #reportUnconfigured(positions: number[], cause: "version" | "refusal"): void {
    const { name, context: { alerts }, tileAt } = this.#setting;
    if (positions.length === 0) return alerts.clear(`config-${name}`);
    const others = positions.length > 1 ? `, and ${positions.length - 1} more,` : "";
    const [fault, remedy] = cause === "version"
      ? ["has firmware of another version", "Flash it with this release's"]
      : ["does not take its config", "Check the ring for damaged frames, or replace the tile"];
    const title = `Tile ${tileAt(positions[0])} (number ${positions[0] + 1} on ring ${name})${others}`;
    alerts.raise(`config-${name}`, `${title} ${fault}, so its reflexes are not the site file's. ${remedy}.`);
  }
}
