import { wrapped } from "../../core/odometry.ts";
import { add } from "../../core/vector.ts";
import type { Intent } from "../../mqtt/topics/avatar.ts";
import { formatCommand } from "./codec.ts";
import { correctedFocus, type WeaponSelector } from "./correction.ts";
import { isAirborne } from "./senses.ts";
import { direction, headingTo, toUnreal, yawBy } from "./units.ts";
import type { Self, World } from "./world.ts";

export type Movement = Omit<Intent, "avatar">;

const INTENT_LASTS_MS = 500;
/** A bot whose client hangs runs no further. */
const STRIDE_M = 6;
/** So far off that running does not swing the view. */
const FOCUS_M = 200;
/** The server acts about 20 times a second, and more orders would only queue. */
const ORDER_GAP_MS = 15;
/** A movement that is still wanted is ordered again, from the newest pose. */
const REPEAT_MS = 80;
/** How long a jump takes to show in the pose. */
const JUMP_GAP_MS = 250;
const LEVEL_RAD = 0.03;

/** A movement, with its bearings fixed to the map as the avatar stood when it came. */
interface Course extends Pick<Movement, "firing" | "jumping" | "looking"> {
  readonly heading_rad: number;
  readonly run_rad?: number;
  readonly until_ms: number;
}

/** Turns the movements that a brain or a pilot asks for into commands, and stops the avatar when there are none. */
export class Steering {
  isCorrecting = false;
  #course: Course | undefined;
  #pilotedUntil_ms = -Infinity;
  #followed: { course?: Course; first_ms: number; last_ms: number } = { first_ms: -Infinity, last_ms: -Infinity };
  #jumped_ms = -Infinity;
  #isRunning = false;
  #isTurning = false;
  #fire: "primary" | "alternate" | undefined;

  constructor(private readonly world: World, private readonly weaponSelector: WeaponSelector) {}

  isPiloted(now_ms: number): boolean {
    return now_ms < this.#pilotedUntil_ms;
  }

  intend(movement: Movement, now_ms: number): void {
    if (!this.isPiloted(now_ms)) this.#set(movement, now_ms + INTENT_LASTS_MS);
  }

  pilot(movement: Movement, for_ms: number, now_ms: number): void {
    this.#pilotedUntil_ms = now_ms + for_ms;
    this.#set(movement, this.#pilotedUntil_ms);
  }

  /** The commands that are due. */
  orders(now_ms: number): string[] {
    const { self } = this.world;
    if (self === undefined) {
      this.#course = undefined;
      return [];
    }
    if (this.#course && now_ms >= this.#course.until_ms) this.#course = undefined;
    if (this.#course === undefined) return [...this.#stand(), ...this.#holdFire()];
    const { course, first_ms, last_ms } = this.#followed;
    const isNew = course !== this.#course;
    if (isNew ? now_ms - first_ms < ORDER_GAP_MS : now_ms - last_ms < REPEAT_MS) return [];
    this.#followed = { course: this.#course, first_ms: isNew ? now_ms : first_ms, last_ms: now_ms };
    return this.#follow(this.#course, self, now_ms);
  }

  #set({ turn_rad, motion_rad, firing, jumping, looking }: Movement, until_ms: number): void {
    const facing_rad = this.world.self?.heading_rad;
    if (facing_rad === undefined) return;
    const run_rad = motion_rad === undefined ? undefined : facing_rad + motion_rad;
    this.#course = { heading_rad: facing_rad + turn_rad, run_rad, firing, jumping, looking, until_ms };
  }

  #follow({ heading_rad, run_rad, firing, jumping, looking }: Course, self: Self, now_ms: number): string[] {
    const lines: string[] = [];
    const corrected = this.isCorrecting
      ? correctedFocus(this.world, self, { heading_rad, isAttending: looking === "enemy" }, now_ms)
      : undefined;
    const focus = corrected ?? add(self.at, direction(heading_rad), FOCUS_M);
    const weapon = this.isCorrecting ? this.weaponSelector.choose(this.world.weapons, self, now_ms) : undefined;
    // An id that the server could not read back is of no use.
    if (weapon && /^[\w.-]+$/.test(weapon)) lines.push(formatCommand("CHANGEWEAPON", { Id: weapon }));

    if (run_rad !== undefined) {
      const FirstLocation = toUnreal(add(self.at, direction(run_rad), STRIDE_M));
      lines.push(formatCommand("MOVE", { FirstLocation, FocusLocation: toUnreal(focus) }));
      this.#isRunning = true;
      this.#isTurning = true;
    } else {
      lines.push(...this.#stand());
      const Amount = yawBy(wrapped(headingTo(self.at, focus) - self.heading_rad));
      // ROTATE keeps the pitch.
      if (corrected || Math.abs(self.pitch_rad) > LEVEL_RAD) {
        lines.push(formatCommand("TURNTO", { Location: toUnreal(focus) }));
      } else if (Amount !== 0 || this.#isTurning) lines.push(formatCommand("ROTATE", { Amount }));
      this.#isTurning = Amount !== 0;
    }

    const Alt = firing && this.isCorrecting && this.weaponSelector.isAlternate(self.weapon, now_ms);
    const fire = firing ? Alt ? "alternate" : "primary" : undefined;
    if (fire !== this.#fire) lines.push(...this.#holdFire());
    if (fire) lines.push(formatCommand("SHOOT", { Location: toUnreal(focus), Alt }));
    this.#fire = fire;

    if (jumping && !isAirborne(self) && now_ms - this.#jumped_ms >= JUMP_GAP_MS) {
      this.#jumped_ms = now_ms;
      lines.push("JUMP");
    }
    return lines;
  }

  #stand(): string[] {
    const lines = this.#isRunning ? ["STOP"] : [];
    this.#isRunning = false;
    return lines;
  }

  #holdFire(): string[] {
    const lines = this.#fire ? ["STOPSHOOT"] : [];
    this.#fire = undefined;
    return lines;
  }
}
