import type { Cancel, Clock } from "../../core/clock.ts";
import { STILL, type Wheels } from "../../core/odometry.ts";
import { WHEELS_LAST_MS } from "../../mqtt/topics/robot.ts";

/** Decides who has the wheels, and stops them when nobody has. */
export class Helm {
  #wanted = STILL;
  #overriddenUntil_ms = -Infinity;
  #cancelStop: Cancel = () => {};

  constructor(
    private readonly clock: Clock,
    private readonly wheels: { drive(wheels: Wheels): void; halt(): void },
  ) {}

  get isOverridden(): boolean {
    return this.clock.now_ms() < this.#overriddenUntil_ms;
  }

  /** The brain's order. */
  steer(wanted: Wheels): void {
    if (!this.isOverridden) this.#hold(wanted, WHEELS_LAST_MS);
  }

  override(wanted: Wheels, for_ms: number): void {
    this.#overriddenUntil_ms = this.clock.now_ms() + for_ms;
    this.#hold(wanted, for_ms);
  }

  /** An order that has not lapsed is given again, in case the robot has missed or forgotten it. */
  repeat(): void {
    this.wheels.drive(this.#wanted);
  }

  /** Ends the order that stands, whoever gave it. */
  stop(): void {
    const wasMoving = this.#wanted.left_m_s !== 0 || this.#wanted.right_m_s !== 0;
    this.#wanted = STILL;
    if (wasMoving) this.wheels.halt();
  }

  #hold(wanted: Wheels, for_ms: number): void {
    this.#cancelStop();
    this.#cancelStop = this.clock.after(for_ms, () => this.stop());
    this.#wanted = wanted;
    this.wheels.drive(wanted);
  }
}
