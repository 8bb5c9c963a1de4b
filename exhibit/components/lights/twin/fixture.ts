import { get, rangeAt } from "../../../../edge/lights/fixtures/chart.ts";
import { type Look, readLook } from "../../../../edge/lights/fixtures/look.ts";
import type { FixtureMode } from "../../../../edge/lights/fixtures/profile.ts";
import type { MovingHead } from "../../../twin/moving_head.ts";

/** A discharge lamp will not strike until it has cooled for this long. */
const RESTRIKE_S = 420;
const HOMING_S = 20;

/**
 * A fixture on a DMX cable. It obeys a lamp or reset value once that has stood for as long as its profile says. If its
 * menu can disable lamp-off and reset, it has, so they need the values that override the menu too.
 */
export class SimulatedFixture {
  lit: boolean;
  #look: Look;
  /** It has no motors, lamp or reset, so time does nothing to it and its look is read only when asked for. */
  readonly #isPassive: boolean;
  readonly #seen: Uint8Array;
  #held_s = 0;
  #hot_s = 0;
  #homing_s = 0;

  constructor(
    readonly name: string,
    private readonly mode: FixtureMode,
    private readonly slots: Uint8Array,
    readonly head?: MovingHead,
  ) {
    this.#seen = slots.slice();
    // Until DMX comes, a head stays where it homed.
    this.#look = { ...readLook(mode, slots), pan: 0.5, tilt: 0.5 };
    this.lit = mode.orders.lamp_on === undefined;
    this.#isPassive = head === undefined && Object.values(mode.orders).every((order) => order === undefined);
  }

  get look(): Look {
    return this.#isPassive ? readLook(this.mode, this.slots) : this.#look;
  }

  /** How brightly it shines, from 0 to 1. */
  get level(): number {
    return this.lit && this.look.open && this.#homing_s <= 0 ? this.look.level : 0;
  }

  /** `elapsed_s` is longer than `dt_s` when a busy PC has missed turns, and an order is timed by that. */
  step(dt_s: number, elapsed_s: number = dt_s): void {
    if (this.#isPassive) return;
    this.#obey(elapsed_s);
    const { slots } = this;
    let same = true;
    for (let i = 0; same && i < slots.length; i++) same = slots[i] === this.#seen[i];
    if (!same) {
      const before = this.look.order;
      this.#seen.set(slots);
      this.#look = readLook(this.mode, slots);
      if (this.look.order !== before) this.#held_s = 0;
    }
    this.#hot_s -= dt_s;
    this.#homing_s -= dt_s;
    this.head?.step(dt_s, this.#homing_s > 0 ? { pan: 0, tilt: 0 } : this.look);
  }

  #isMenuOverridden(): boolean {
    return this.mode.controls.channels.every(({ numbers, ranges }) =>
      !ranges.some(({ overridesMenu }) => overridesMenu) || rangeAt(ranges, get(this.#seen, numbers))!.overridesMenu
    );
  }

  #obey(dt_s: number): void {
    const { order } = this.look;
    if (order !== undefined && order !== "lamp_on" && !this.#isMenuOverridden()) {
      this.#held_s = 0;
      return;
    }
    if (order === undefined) return;
    this.#held_s += dt_s;
    if (this.#held_s < this.mode.orders[order]!.hold_s) return;
    this.#held_s = -Infinity;
    if (order === "reset") this.#homing_s = HOMING_S;
    else if (order === "lamp_on") this.lit ||= this.#hot_s <= 0;
    else if (this.lit) {
      this.lit = false;
      this.#hot_s = RESTRIKE_S;
    }
  }
}
