import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { length, subtract, type Vector } from "../../core/vector.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { JOG_LASTS_MS } from "../../mqtt/topics/aiming.ts";
import { type Gaze, GAZES, type Stance, type View } from "../../mqtt/topics/gazers.ts";
import { allocate } from "../aiming/allocation.ts";
import { AimRequests, type Claim, predictPlace } from "../aiming/requests.ts";
import type { Gazer } from "./gazer.ts";

/** In seconds of turning: a gazer that looks straight down sees only hair, and a far one is more often blocked. */
const COST = { straight_down_s: 4, per_metre_s: 0.1 };

/** Who has each gazer: a wizard, the operator or a gaze, in that order. */
export class Gazers {
  readonly #requests: AimRequests<Gaze>;
  readonly #timetable: Timetable;
  readonly #overrides = new Map<Gazer, { place: Vector; frame_m?: number }>();
  readonly #jogs = new Map<Gazer, number>();
  #holders = new Map<Gazer, Claim<Gaze>>();

  constructor(
    readonly all: readonly Gazer[],
    private readonly isOut: (gazer: Gazer) => boolean,
    private readonly context: TimetableContext,
  ) {
    this.#requests = new AimRequests(context);
    this.#timetable = new Timetable(context);
    context.bus.subscribe(GAZES, ({ gazes }, origin) => this.#requests.hear(gazes, origin));
  }

  named(name: string): Gazer {
    const gazer = this.all.find((each) => each.name === name);
    if (gazer) return gazer;
    throw new InputError(`there is no gazer ${quote(name)}${suggestion(name, this.all.map((each) => each.name))}`);
  }

  isOverridden(gazer: Gazer): boolean {
    return this.#overrides.has(gazer);
  }

  isJogged(gazer: Gazer): boolean {
    return this.#jogs.has(gazer);
  }

  override(gazer: Gazer, place: Vector, frame_m?: number): void {
    if (gazer.pointer.route(place) === undefined) throw new InputError(`${gazer.name} cannot turn to that place`);
    this.#overrides.set(gazer, { place, frame_m });
  }

  release(gazer: Gazer): void {
    this.#overrides.delete(gazer);
  }

  jog(gazer: Gazer, stance: Stance): void {
    this.#jogs.set(gazer, this.context.clock.now_ms() + JOG_LASTS_MS);
    gazer.keepPlain(true);
    gazer.moveTo(stance);
  }

  /** Gives every gazer its goal. */
  direct(): void {
    const { clock, time } = this.context;
    for (const [gazer, until_ms] of this.#jogs) {
      if (clock.now_ms() < until_ms) continue;
      this.#jogs.delete(gazer);
      gazer.keepPlain(false);
    }
    const now_ms = time.now_ms();
    const placeFor = ({ pointer }: Gazer, claim: Claim<Gaze>): Vector =>
      predictPlace(claim, now_ms, pointer.motion.lag_s);
    const free = this.all.filter((gazer) => !this.isJogged(gazer) && !this.isOverridden(gazer) && !this.isOut(gazer));
    const claims = this.#timetable.phase === "open" ? this.#requests.current() : [];
    this.#holders = allocate(free, claims, this.#holders, (gazer, claim) => {
      return cost(gazer, placeFor(gazer, claim));
    });
    for (const gazer of this.all) {
      if (this.isJogged(gazer)) continue;
      const override = this.#overrides.get(gazer);
      const claim = this.#holders.get(gazer);
      if (override) gazer.lookAt(override.place, override.frame_m);
      else if (claim) gazer.lookAt(placeFor(gazer, claim), claim.request.frame_m);
      else gazer.rest();
    }
  }

  holderOf(gazer: Gazer): string | undefined {
    return this.isJogged(gazer) ? "calibration" : this.isOverridden(gazer) ? "operator" : this.#holders.get(gazer)?.key;
  }

  views(): View[] {
    return this.all.map((gazer) => gazer.view(this.holderOf(gazer)));
  }
}

function cost({ pointer }: Gazer, place: Vector): number {
  const way = subtract(place, pointer.head.origin);
  const distance_m = length(way);
  const time_s = pointer.route(place)?.time_s ?? Infinity;
  return time_s + COST.per_metre_s * distance_m + COST.straight_down_s * (way[2] / (distance_m || 1)) ** 2;
}
