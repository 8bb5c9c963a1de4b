import { clamp } from "../../../core/arithmetic.ts";
import type { Cancel } from "../../../core/clock.ts";
import { quote } from "../../../core/errors.ts";
import { STILL, type Wheels } from "../../../core/odometry.ts";
import type { LinkAddress } from "../../link/address.ts";
import type { Link } from "../../link/link.ts";
import type { Chassis } from "../chassis.ts";
import { type Driver, type DriverSetting, ROBOT_DEVICE } from "../driver.ts";
import { counted, isBanner, LineSplitter, request, stopRequest, valuesOf } from "./codec.ts";
import type { Dialect } from "./dialects.ts";

/** A Koala's longest reply takes 100 ms at 9600 baud, and Bluetooth adds as much. */
const ANSWER_MS = 300;
/** For whatever was on its way to arrive, and be thrown away. */
const FLUSH_MS = 120;
/** A dead TCP connection looks like a silent robot. */
const REOPEN_AFTER = 12;
/** A counter that has gone further than this many times the top speed allows was misread, or has been reset. */
const PLAUSIBLE = 1.5;

/** Drives a Khepera, Koala or e-puck. Replies carry no number and no checksum, so one request is in flight at a time. */
export class SerialRobot implements Driver {
  readonly #link: Link;
  #lines = new LineSplitter();
  #state: "down" | "flushing" | "talking" = "down";
  #asked: string | undefined;
  #stopWaiting: Cancel = () => {};
  /** The letters of this cycle that are still to ask. */
  #queue: string[] = [];
  #isCycleDue = false;
  #wheels = STILL;
  #areWheelsDue = false;
  #answers: Record<string, number[]> = {};
  #counters: { values: number[]; at_ms: number } | undefined;
  #silences = 0;
  #diagnosis: readonly [string, string] | undefined;

  constructor(
    address: LinkAddress,
    private readonly chassis: Chassis,
    private readonly dialect: Dialect,
    private readonly setting: DriverSetting,
  ) {
    const { baud, stop_bits } = dialect;
    this.#link = setting.context.link({ name: ROBOT_DEVICE, address, baud, stop_bits, writesWhileClosed: true }, {
      up: () => {
        setting.linked();
        this.#counters = undefined;
        this.#resynchronise();
      },
      down: (reason) => {
        this.#stopWaiting();
        this.#state = "down";
        setting.linked(reason);
      },
      data: (bytes) => this.#lines.push(bytes).forEach((line) => this.#hear(line)),
      // None of them has a watchdog.
      safeState: () => [stopRequest(dialect.escape)],
    });
  }

  cycle(): void {
    this.#isCycleDue = true;
    this.#askNext();
  }

  drive(wheels: Wheels): void {
    this.#wheels = wheels;
    this.#areWheelsDue = true;
    this.#askNext();
  }

  halt(): void {
    if (this.#asked === undefined && this.#state === "talking") return this.drive(STILL);
    this.#wheels = STILL;
    if (this.#state !== "down") this.#resynchronise();
  }

  diagnose(): readonly [string, string] {
    return this.#diagnosis ??
      ["does not answer", "Check its power, its cable, and that its mode selects this baud rate"];
  }

  /** The robot stands meanwhile, since no order could reach it. */
  #resynchronise(): void {
    this.#stopWaiting();
    this.#state = "flushing";
    this.#asked = undefined;
    this.#queue = [];
    this.#areWheelsDue = true;
    this.#link.write(stopRequest(this.dialect.escape));
    this.#stopWaiting = this.setting.context.clock.after(FLUSH_MS, () => {
      this.#state = "talking";
      this.#lines = new LineSplitter();
      this.#askNext();
    });
  }

  #askNext(): void {
    if (this.#state !== "talking" || this.#asked !== undefined) return;
    if (this.#queue.length === 0 && this.#isCycleDue) {
      // Proximity comes last, to be the freshest.
      this.#queue = ["O", this.dialect.counters, "N"];
      this.#isCycleDue = false;
    }
    const letter = this.#areWheelsDue ? "D" : this.#queue.shift();
    this.#asked = letter;
    if (letter === undefined) return;
    this.#areWheelsDue = false;
    const { pulse_m, tick_s } = this.dialect;
    const speeds = [this.#wheels.left_m_s, this.#wheels.right_m_s].map((m_s) => Math.round(m_s * tick_s / pulse_m));
    this.#stopWaiting = this.setting.context.clock.after(ANSWER_MS, () => {
      this.#diagnosis = undefined;
      if (++this.#silences % REOPEN_AFTER === 0) this.#link.reopen("it went quiet");
      else this.#resynchronise();
    });
    this.#link.write(request(letter, ...letter === "D" ? speeds : []));
  }

  #hear(line: string): void {
    if (isBanner(line)) {
      if (this.#counters) this.setting.mishap("restarts");
      this.#counters = undefined;
      this.#diagnosis = ["keeps restarting", "Charge its battery, and check its power supply"];
      return this.#resynchronise();
    }
    if (this.#state !== "talking") return;
    const letter = this.#asked ?? "";
    const values = valuesOf(line, letter);
    if (values === undefined || !this.#fits(letter, values)) {
      this.setting.mishap("damaged");
      const fault = `${letter ? `answers ${letter} with` : "says"} ${quote(line)}`;
      this.#diagnosis = [fault, "Check its model in the site file, and the baud rate"];
      return this.#resynchronise();
    }
    this.#stopWaiting();
    this.#asked = undefined;
    this.#silences = 0;
    this.#answers[letter] = values;
    if (letter === "N") this.#report();
    this.#askNext();
  }

  #fits(letter: string, values: number[]): boolean {
    if (letter === "D" || letter === this.dialect.counters) return values.length === (letter === "D" ? 0 : 2);
    // An e-puck subtracts its own calibration, and so can read a little below zero.
    const { full_scale } = this.dialect;
    return values.length === this.chassis.sensors.length && values.every((value) => Math.abs(value) <= full_scale);
  }

  #report(): void {
    const { counters, counter_bits, pulse_m, full_scale, darkness } = this.dialect;
    const last = this.#counters;
    const now = {
      values: this.#answers[counters],
      at_ms: this.setting.context.clock.now_ms(),
    };
    const [left_m, right_m] = now.values.map((to, i) => last ? pulse_m * counted(last.values[i], to, counter_bits) : 0);
    const most_m = PLAUSIBLE * this.chassis.top_m_s * (now.at_ms - (last?.at_ms ?? 0) + FLUSH_MS) / 1000;
    const isPlausible = Math.max(Math.abs(left_m), Math.abs(right_m)) <= most_m;
    if (!isPlausible) this.setting.mishap("damaged");
    this.#counters = now;
    this.setting.reading({
      rolled_m: isPlausible ? [left_m, right_m] : [0, 0],
      proximity: this.#answers.N.map((value) => clamp(value / full_scale)),
      light: this.#answers.O.map((value) => clamp(1 - value / darkness)),
    });
  }
}
