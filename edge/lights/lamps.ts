import type { LampState } from "../../mqtt/topics/lights.ts";
import type { LampsConfig } from "./config.ts";
import type { FixtureMode, Order } from "./fixtures/profile.ts";

/** What is kept of a lamp across a restart. */
export interface LampMemory {
  readonly lit: boolean;
  /** What an operator last asked for. */
  readonly wanted?: boolean;
  /** What the opening hours last wanted. */
  readonly scheduled?: boolean;
  readonly cooling_s: number;
}

/** How often lamps are saved, and so how long one may have burned on after it last was. */
export const SAVE_PERIOD_S = 60;
/** An order is held this much longer than the fixture asks, since its first frames may be lost. */
const SPARE_S = 0.25;
/** A fixture runs every motor to its end stop after a reset. */
const HOMING_S = 25;

/** One fixture's lamp and its slow orders. DMX has no replies, so this is what it was told, not what it did. */
export class Lamp {
  /** The order that is to be sent now. */
  order: Order | undefined;
  /** Whether frames reach the fixture, and whether the show is using it. */
  reachable = false;
  busy = false;
  #lit: boolean;
  #wanted: boolean | undefined;
  #scheduled: boolean | undefined;
  /** From before a restart: what the hours wanted, and whether it was lit. The first word of the hours settles it. */
  #left: Pick<LampMemory, "lit" | "scheduled"> | undefined;
  #resetWanted = false;
  #hold_s = 0;
  #cooling_s = 0;
  #homing_s = 0;
  /** It is taken to be lit from before a restart, which may have been a power cut. */
  #unsure = false;

  constructor(private readonly orders: FixtureMode["orders"], private readonly config: LampsConfig) {
    this.#lit = orders.lamp_on === undefined;
  }

  get state(): LampState {
    if (this.order === "reset" || this.#homing_s > 0) return "resetting";
    if (this.order) return this.order === "lamp_on" ? "striking" : "dousing";
    if (this.#lit) return "on";
    return this.#cooling_s > 0 ? "cooling" : this.#isWanted ? "waiting" : "off";
  }

  /** Whether it would strike now, given its turn. */
  get due(): boolean {
    const needsIt = !this.#lit || (this.#unsure && !this.busy);
    return needsIt && this.#isWanted && this.reachable && !this.order && this.#cooling_s <= 0 && this.#homing_s <= 0;
  }

  can(action: "on" | "off" | "reset"): boolean {
    if (action === "reset") return this.orders.reset !== undefined;
    return this.orders.lamp_on !== undefined && (action === "on" || this.orders.lamp_off !== undefined);
  }

  ask(action: "on" | "off" | "reset"): void {
    if (action === "reset") this.#resetWanted = true;
    else this.#wanted = action === "on";
    // Asking again is how an operator relights a lamp that went out by itself.
    if (action === "on" && this.#lit) this.#unsure = true;
  }

  /** Says what the opening hours want. A change in that ends what an operator has asked for. */
  schedule(on: boolean): void {
    if (on !== (this.#scheduled ?? this.#left?.scheduled ?? on)) this.#wanted = undefined;
    // However long ago that was, it may have burned on.
    if (!on && this.#left?.lit && this.#wanted === undefined && this.can("off")) this.#lit = true;
    this.#scheduled = on;
    this.#left = undefined;
  }

  strike(): void {
    this.#begin("lamp_on");
  }

  step(dt_s: number): void {
    this.#cooling_s = Math.max(0, this.#cooling_s - dt_s);
    this.#homing_s = Math.max(0, this.#homing_s - dt_s);
    // An order that was broken off is given again, whole.
    if (!this.reachable) {
      this.order = undefined;
      return;
    }
    if (this.order) {
      this.#hold_s -= dt_s;
      if (this.#hold_s <= 0) return this.#finish();
    }
    if (this.order || this.#homing_s > 0) return;
    if (this.#resetWanted) this.#begin("reset");
    else if ((this.#wanted ?? this.#scheduled) === false && this.#lit && this.can("off")) this.#begin("lamp_off");
  }

  save(): LampMemory {
    const lit = this.#lit || this.order === "lamp_on";
    const scheduled = this.#scheduled ?? this.#left?.scheduled;
    return { lit, wanted: this.#wanted, scheduled, cooling_s: this.#cooling_s };
  }

  /** `away_s` is how long ago it was saved. */
  restore({ lit, wanted, scheduled, cooling_s }: LampMemory, away_s: number): void {
    if (this.orders.lamp_on === undefined) return;
    this.#wanted = wanted;
    this.#left = { lit, scheduled };
    // Back so soon, it is either still lit or hot from a power cut. Either way it must not be struck yet.
    const recent = away_s < this.config.cooling;
    this.#lit = lit && (recent || wanted === false);
    this.#unsure = this.#lit;
    const left_s = lit ? this.config.cooling + SAVE_PERIOD_S : cooling_s;
    this.#cooling_s = lit && recent ? this.config.cooling : Math.max(0, left_s - away_s);
  }

  get #isWanted(): boolean {
    const byItself = this.#scheduled === true && this.config.strike === "at_start";
    return this.orders.lamp_on !== undefined && (this.#wanted ?? byItself);
  }

  #begin(order: Order): void {
    this.order = order;
    this.#hold_s = this.orders[order]!.hold_s + SPARE_S;
  }

  #finish(): void {
    if (this.order === "reset") {
      this.#resetWanted = false;
      this.#homing_s = HOMING_S;
    } else {
      this.#lit = this.order === "lamp_on";
      this.#unsure = false;
    }
    if (this.order === "lamp_off") this.#cooling_s = this.config.cooling;
    this.order = undefined;
  }
}

/** Lets lamps strike one at a time. */
export class Ignition {
  #wait_s = 0;

  constructor(private readonly lamps: readonly Lamp[], private readonly spacing_s: number) {}

  step(dt_s: number): void {
    for (const lamp of this.lamps) lamp.step(dt_s);
    this.#wait_s -= dt_s;
    if (this.#wait_s > 0) return;
    const next = this.lamps.find((lamp) => lamp.due);
    next?.strike();
    this.#wait_s = next ? this.spacing_s : 0;
  }
}
