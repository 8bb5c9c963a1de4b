import { rounded } from "../../core/arithmetic.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { SLOT_BYTES } from "../../firmware/ring_frame.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { LAYOUT, LOAD } from "../../mqtt/topics/floor.ts";
import type { Figure } from "../../mqtt/topics/system.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { Chain } from "./chain.ts";
import type { FloorConfig, NamedChain } from "./config.ts";
import { Orders } from "./orders.ts";
import { Outage } from "./outage.ts";
import { Scales } from "./scales.ts";
import type { Slot } from "./wiring.ts";

interface OpenChain {
  readonly driver: Chain;
  readonly outage: Outage;
  readonly orders: Uint8Array;
  answered: boolean;
}

/** One agent's part of the floor: its chains, cycled together, and the load that they bring back. */
export class Floor {
  readonly #context: EdgeContext;
  readonly #config: FloorConfig;
  readonly #plan: FloorPlan;
  readonly #orders: Orders;
  readonly #chains: OpenChain[] = [];
  #wiring: readonly (readonly Slot[])[] = [];
  /** The tile at each position of each chain. Every cycle reads these, and the slots lie scattered in memory. */
  #tiles: readonly Int32Array[] = [];
  #slots: readonly Slot[] = [];
  #scales: Scales;
  #published = false;

  constructor(config: FloorConfig, context: EdgeContext) {
    this.#context = context;
    this.#config = config;
    this.#plan = floorOf(context);
    this.#orders = new Orders(context, config.rate_hz);
    this.#scales = new Scales(this.#plan, [], config, context.alerts);
  }

  get slots(): readonly Slot[] {
    return this.#slots;
  }

  get scales(): Scales {
    return this.#scales;
  }

  /** Opens the next chain, in the order of the wiring. */
  async open({ name, kind, config }: NamedChain): Promise<void> {
    const context = this.#context;
    const { rate_hz } = this.#config;
    const number = this.#chains.length;
    const outage = new Outage({
      alerts: context.alerts,
      alert: `${kind.noun}-${name}`,
      tiles: config.tiles.length,
      rate_hz,
      title: `${kind.noun[0].toUpperCase()}${kind.noun.slice(1)} ${name} (${describeLink(config.link)})`,
      diagnose: () => this.#chains[number].driver.diagnose(),
      answered: () => this.#answered(this.#chains[number]),
      lost: () => this.#wiring[number].forEach(({ index }) => this.#scales.forget(index)),
    });
    const driver = await kind.open(config, {
      name,
      rate_hz,
      context,
      outage,
      reading: (position, reading) => this.#scales.read(this.#tiles[number][position], reading),
      tileAt: (position) => this.#wiring[number][position].name,
    });
    driver.configure(this.#wiring[number].map((slot) => slot.config));
    this.#chains.push({ driver, outage, orders: new Uint8Array(SLOT_BYTES * config.tiles.length), answered: false });
  }

  /** Says which tile each position is. The baseline starts again from the slots' calibrated zeros. */
  rewire(wiring: readonly (readonly Slot[])[]): void {
    const { bus, alerts } = this.#context;
    this.#wiring = wiring;
    this.#tiles = wiring.map((slots) => Int32Array.from(slots, ({ index }) => index));
    this.#slots = wiring.flat();
    this.#scales.retire();
    this.#scales = new Scales(this.#plan, this.#slots, this.#config, alerts);
    this.#chains.forEach(({ driver }, i) => driver.configure(wiring[i].map((slot) => slot.config)));
    const { shape, pitch_m, angle_rad, tiles } = this.#plan.layout;
    bus.publish(LAYOUT, {
      shape,
      pitch_m,
      angle_rad,
      tiles: this.#slots.map(({ index, name, chain }) => (
        { index, name, chain: chain.name, x_m: rounded(tiles[index].x_m, 4), y_m: rounded(tiles[index].y_m, 4) }
      )),
    });
  }

  cycle(): void {
    if (!this.#published) this.#publishLoad();
    this.#published = false;
    this.#chains.forEach((chain, i) => {
      chain.answered = false;
      chain.outage.cycle();
      chain.driver.cycle(this.#orders.fill(this.#tiles[i], chain.orders));
    });
  }

  figures(): Figure[] {
    const live = this.#wiring.filter((_, i) => this.#chains[i].outage.live).flat();
    const temperatures_c = live.map(({ index }) => this.#scales.sensors.temperature_c(index)).filter(Number.isFinite);
    return [
      { name: "tiles", label: `Tiles answering, of ${this.#slots.length}`, value: live.length },
      {
        name: "damaged_frames",
        label: "Damaged frames",
        value: this.#chains.reduce((n, c) => n + c.driver.damaged, 0),
      },
      {
        name: "hottest_c",
        label: "Hottest tile",
        value: temperatures_c.reduce((a, b) => Math.max(a, b), -Infinity),
        unit: "°C",
      },
    ];
  }

  /** A chain that talks unasked can answer before it has been filed. */
  #answered(chain: OpenChain | undefined): void {
    if (chain === undefined) return;
    chain.answered = true;
    if (!this.#published && this.#chains.every(({ answered, outage }) => answered || !outage.live)) this.#publishLoad();
  }

  #publishLoad(): void {
    const { load_kg } = this.#scales;
    const tiles: number[] = [];
    for (const chain of this.#tiles) {
      for (let i = 0; i < chain.length; i++) if (load_kg[chain[i]] > 0) tiles.push(chain[i]);
    }
    this.#context.bus.publish(LOAD, { tiles, kg: tiles.map((tile) => load_kg[tile]) });
    this.#published = true;
  }
}
