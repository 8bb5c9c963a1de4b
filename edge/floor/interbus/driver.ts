import { blankReading, type Reading } from "../../../firmware/ring_frame.ts";
import type { Link } from "../../link/link.ts";
import type { Chain, ChainSetting, Diagnosis } from "../chain.ts";
import { HostReflexes } from "../host_reflexes.ts";
import { hex, IDENTITY_MASK, idRegister } from "./bus.ts";
import type { BusConfig } from "./config.ts";
import { BusFault, clearing, Gateway, MalformedReply } from "./gateway.ts";
import { readTile, writeTile } from "./image.ts";

/** An exchange that takes this long is given up with its connection, so that no late answer can be mistaken. */
const GIVE_UP_S = 1.5;
/** A device that is added or removed shifts the data of all those after it, so the list is read again and again. */
const IDENTIFY_EVERY_S = 1;

/** Drives an INTERBUS installation through a gateway's process image: inputs read, then outputs written, each cycle. */
export class Interbus implements Chain {
  damaged = 0;
  readonly #config: BusConfig;
  readonly #setting: ChainSetting;
  readonly #link: Link;
  readonly #reflexes: HostReflexes;
  readonly #readings: readonly Reading[];
  readonly #outputs: Uint8Array;
  #gateway: Gateway | undefined;
  /** For how many cycles the exchange in hand has gone on, if there is one. */
  #waitedCycles: number | undefined;
  #cyclesToIdentify = 0;
  #fault: BusFault | undefined;
  #hasWritten = false;

  constructor(config: BusConfig, setting: ChainSetting) {
    this.#setting = setting;
    const { name, context, outage } = setting;
    this.#config = config;
    this.#reflexes = new HostReflexes(config.tiles.length, context.clock);
    this.#readings = config.tiles.map(blankReading);
    this.#outputs = new Uint8Array(2 * config.words * config.tiles.length);
    context.defer(() => this.#hangUp());
    // The link is never a serial one, and so has no baud rate.
    this.#link = context.link({ name, address: config.link, baud: 0, writesWhileClosed: true }, {
      up: () => {
        outage.linkUp();
        this.#gateway = new Gateway(config.unit, (bytes) => this.#link.write(bytes));
      },
      down: (reason) => {
        this.#hangUp();
        outage.linkDown(reason);
        // What the gateway last said is out of date, unless that is why the connection was dropped.
        if (this.#fault && !(this.#fault instanceof MalformedReply)) this.#note(undefined);
      },
      data: (bytes) => this.#gateway?.hear(bytes),
      // A gateway may hold its outputs for ever. One whose map is in doubt is left alone.
      safeState: () => this.#hasWritten ? clearing(config.unit, config.outputs, this.#outputs.length / 2) : [],
    });
  }

  configure(configs: readonly Uint8Array[]): void {
    this.#reflexes.configure(configs);
  }

  cycle(orders: Uint8Array): void {
    const gateway = this.#gateway;
    if (gateway === undefined) return;
    this.#cyclesToIdentify--;
    if (this.#waitedCycles === undefined) {
      this.#waitedCycles = 0;
      this.#attempt(gateway, orders).catch(this.#setting.context.fail);
    } else if (++this.#waitedCycles > GIVE_UP_S * this.#setting.rate_hz) {
      this.#note(undefined);
      this.#link.reopen(`it ${this.diagnose()[0]}`);
    }
  }

  diagnose(): Diagnosis {
    return this.#fault?.diagnosis ?? [
      `does not answer Modbus requests to unit ${this.#config.unit}`,
      "Check the unit id, and the gateway's power and network cable",
    ];
  }

  #hangUp(): void {
    this.#gateway?.close();
    this.#gateway = undefined;
    this.#waitedCycles = undefined;
    this.#cyclesToIdentify = 0;
  }

  async #attempt(gateway: Gateway, orders: Uint8Array): Promise<void> {
    const fault = await this.#exchange(gateway, orders).catch((error) => {
      if (error instanceof BusFault) return error;
      throw error;
    });
    if (gateway !== this.#gateway) return;
    this.#waitedCycles = undefined;
    if (fault) {
      this.#cyclesToIdentify = 0;
      this.#note(fault);
      if (!(fault instanceof MalformedReply)) return;
      this.damaged++;
      return this.#link.reopen(`it ${fault.message}`);
    }
    this.#fault = undefined;
    this.#hasWritten = true;
    this.#readings.forEach((reading, position) => this.#setting.reading(position, reading));
    this.#setting.outage.answered();
  }

  #note(fault: BusFault | undefined): void {
    this.#fault = fault;
    this.#setting.outage.rediagnose();
  }

  async #exchange(gateway: Gateway, orders: Uint8Array): Promise<void> {
    const { tiles, words, inputs, outputs, running, map } = this.#config;
    if (running && !((await gateway.read(running, 1)).getUint16(0) >> running.bit & 1)) {
      throw new BusFault([
        "is not running, though its gateway answers",
        "Read the master's diagnosis, which names the faulty segment, and start the bus again",
      ]);
    }
    if (this.#cyclesToIdentify <= 0) await this.#identify(gateway);
    const image = await gateway.read(inputs, words * tiles.length, words);
    this.#readings.forEach((reading, position) => {
      this.#reflexes.sense(position, readTile(image, 2 * words * position, map, reading));
    });
    const rgb = this.#reflexes.show(orders);
    for (let position = 0; position < tiles.length; position++) {
      writeTile(this.#outputs, 2 * words * position, map, rgb.subarray(3 * position, 3 * position + 3));
    }
    // Unchanged outputs are written too: they feed the gateway's watchdog, and restore one that has restarted.
    await gateway.write(outputs, this.#outputs, words);
  }

  async #identify(gateway: Gateway): Promise<void> {
    const { ids, tiles, id_code, length_code } = this.#config;
    if (ids === undefined) return;
    const listed = await gateway.read(ids, tiles.length);
    const expected = idRegister(id_code, length_code);
    for (let position = 0; position < tiles.length; position++) {
      const found = listed.getUint16(2 * position) & IDENTITY_MASK;
      if (found === expected) continue;
      throw new BusFault([
        `lists ${found === 0 ? "no device" : `ID ${hex(found, 4)}`} as number ${position + 1}, where tile ` +
        `${this.#setting.tileAt(position)} should be ${hex(expected, 4)}`,
        "Check that device, or correct id_code, length_code and tiles in the site file",
      ]);
    }
    this.#cyclesToIdentify = IDENTIFY_EVERY_S * this.#setting.rate_hz;
  }
}
