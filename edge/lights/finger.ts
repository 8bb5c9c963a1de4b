import { clamp } from "../../core/arithmetic.ts";
import { angleBetween_deg, length, subtract, type Vector } from "../../core/vector.ts";
import type { Joints } from "../../mqtt/topics/aiming.ts";
import type { BeamState, Style, Zone } from "../../mqtt/topics/lights.ts";
import type { Pointer } from "../aiming/pointer.ts";
import type { Look } from "./fixtures/look.ts";
import { abilities, type FixtureMode, type Order } from "./fixtures/profile.ts";
import { touches } from "./zones.ts";

/** What a finger is to do: light a place, or set its motors, or with neither stay as it is. */
export interface Duty {
  readonly place?: Vector;
  readonly joints?: Joints;
  readonly style: Style;
}

/** Further than this from its goal, a beam would light someone else. */
const ASTRAY_DEG = 8;
/** A head waits this long for its shutter before it swings away. */
const SHUTTER_S = 0.1;
/** A head has caught up with its orders after this many times its lag. */
const SETTLING_LAGS = 3;
const FADE_S = { up: 0.2, down: 0.3 };
/** For a head whose position is not known to get to where it is told. */
const LOST_S = 2.5;
/** The beam angle of the MAC 250. */
const USUAL_BEAM_DEG = 17;
const MIN_FOCUS_M = 2;
const WHITE = [255, 255, 255];

/** One moving light: where it points, and whether it is safe for it to shine. */
export class Finger {
  readonly beam_deg: number;
  readonly gobos: readonly string[];
  state: BeamState = "dark";
  inUse = false;
  /** The brightness before the grand master. */
  level = 0;
  colour: readonly number[] = WHITE;
  #gobo = 0;
  #focus = 0;
  #flash_hz = 0;
  #dark_s = LOST_S;
  #still_s = 0;

  constructor(
    readonly name: string,
    mode: FixtureMode,
    readonly pointer: Pointer,
    private readonly zones: readonly Zone[],
  ) {
    this.beam_deg = mode.beam_deg ?? USUAL_BEAM_DEG;
    this.gobos = abilities(mode).gobos;
  }

  /** How well it would light a place, in seconds of swing and tens of metres of throw. Infinity if it cannot. */
  cost(place: Vector): number {
    const route = this.pointer.route(place);
    if (route === undefined || this.#isForbidden(route.goal)) return Infinity;
    return route.time_s / 4 + length(subtract(place, this.pointer.head.origin)) / 10;
  }

  /** It has no light to give. */
  stop(): void {
    this.level = 0;
    this.state = "dark";
    this.inUse = false;
  }

  /** Its orders are not reaching it, or it is not obeying them, so it may be pointing anywhere. */
  lose(): void {
    this.stop();
    this.#dark_s = LOST_S;
  }

  step(dt_s: number, duty: Duty | undefined): void {
    this.#dark_s -= dt_s;
    this.#still_s -= dt_s;
    this.inUse = duty !== undefined || this.level > 0;
    if (duty === undefined) {
      this.level = Math.max(0, this.level - dt_s / FADE_S.down);
      this.state = "dark";
      return;
    }
    const { pointer } = this;
    const goal = duty.place ? pointer.route(duty.place)?.goal : duty.joints ?? pointer.joints;
    const astray = goal !== undefined && this.#strays(goal);
    if (astray && this.level > 0) this.#still_s = SHUTTER_S;
    if (goal && this.#still_s <= 0) pointer.step(dt_s, goal);
    this.#dress(duty);

    const forbidden = this.#isForbidden(pointer.joints);
    if (goal === undefined || astray || forbidden) {
      const arriving_s = astray ? pointer.time_s(goal) : 0;
      this.#dark_s = Math.max(this.#dark_s, arriving_s + SHUTTER_S + SETTLING_LAGS * pointer.motion.lag_s);
    }
    if (this.#dark_s > 0) {
      this.level = 0;
      this.state = goal === undefined ? "out-of-reach" : forbidden && !astray ? "no-go" : "moving";
    } else {
      this.level = clamp(duty.style.level ?? 1, this.level - dt_s / FADE_S.down, this.level + dt_s / FADE_S.up);
      this.state = this.level > 0 ? "lit" : "dark";
    }
  }

  /** `t_s` is site time, so that fingers which flash at one rate flash together. */
  look(master: number, t_s: number, order?: Order): Look {
    const level = master * this.level;
    const [red, green, blue] = this.colour;
    const { pan, tilt } = this.pointer.joints;
    const open = level > 0 && t_s * this.#flash_hz % 1 < 0.5;
    const colour = [red / 255, green / 255, blue / 255] as const;
    return { pan, tilt, level, open, colour, gobo: this.#gobo, focus: this.#focus, order };
  }

  #dress({ place, style: { colour = WHITE, gobo = 0, focus, flash_hz = 0 } }: Duty): void {
    this.colour = colour;
    this.#flash_hz = flash_hz;
    this.#gobo = typeof gobo === "number"
      ? gobo
      : 1 + this.gobos.findIndex((name) => name.toLowerCase() === gobo.toLowerCase());
    this.#focus = focus ?? (place ? clamp(MIN_FOCUS_M / length(subtract(place, this.pointer.head.origin))) : 0);
  }

  /** An unwinding starts and ends on target, so the way there is looked at too. */
  #strays(goal: Joints): boolean {
    const { head, joints } = this.pointer;
    const pan = goal.pan - joints.pan;
    const tilt = goal.tilt - joints.tilt;
    if (Math.abs(pan * head.panTravel_deg) + Math.abs(tilt * head.tiltTravel_deg) < ASTRAY_DEG) return false;
    const wanted = head.direction(goal);
    return [0, 0.5].some((way) => {
      const passing = head.direction({ pan: joints.pan + way * pan, tilt: joints.tilt + way * tilt });
      return angleBetween_deg(passing, wanted) > ASTRAY_DEG;
    });
  }

  #isForbidden(joints: Joints): boolean {
    if (this.zones.length === 0) return false;
    const { head } = this.pointer;
    const direction = head.direction(joints);
    return this.zones.some((zone) => touches(zone, head.origin, direction, this.beam_deg));
  }
}
