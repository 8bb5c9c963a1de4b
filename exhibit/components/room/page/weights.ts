import type { Cancel, Clock } from "../../../../core/clock.ts";
import { apart } from "../../../../core/floor_layout.ts";
import type { Point } from "../../../../core/floor_plan.ts";

const MOVE_PERIOD_MS = 50;
/** Brisk, and slow enough for the tracker to keep hold of. To a game, a weight that it loses has left. */
const WALK_M_S = 1.8;
/** Well inside the 2 s after which the twin lifts a weight. */
const REPEAT_MS = 500;
/** A click is over before the floor could be seen to answer it. */
const MIN_PRESS_MS = 600;

/** 0 kg lifts the weight. With `jump`, it flies to the place. */
type Press = (finger: string, place: Point, kg: number, jump?: boolean) => void;

interface Weight {
  place: Point;
  /** Where it is walking to, or its place. */
  goal: Point;
  held: boolean;
  readonly since_ms: number;
  sent?: { readonly place: Point; readonly kg: number; readonly at_ms: number };
}

/** The operator's weights on the floor, one for each finger, repeated for as long as they are held. They walk, as people do. */
export class Weights {
  kg = 0;
  readonly #clock: Clock;
  readonly #press: Press;
  readonly #moved: () => void;
  readonly #weights = new Map<string, Weight>();
  #stop: Cancel | undefined;

  /** `moved` is called whenever `places` may have changed. */
  constructor(clock: Clock, press: Press, moved: () => void = () => {}) {
    this.#moved = moved;
    this.#clock = clock;
    this.#press = press;
  }

  get places(): Point[] {
    return [...this.#weights.values()].filter(({ held }) => held).map(({ place }) => place);
  }

  /** Undefined unless the finger holds a weight. */
  placeOf(finger: string): Point | undefined {
    const weight = this.#weights.get(finger);
    return weight?.held ? weight.place : undefined;
  }

  put(finger: string, place: Point): void {
    this.#weights.set(finger, { place, goal: place, held: true, since_ms: this.#clock.now_ms() });
    this.#stop ??= this.#clock.every(MOVE_PERIOD_MS, () => this.#step());
    this.#send();
    this.#moved();
  }

  walk(finger: string, goal: Point): void {
    const weight = this.#weights.get(finger);
    if (weight?.held) weight.goal = goal;
  }

  jump(finger: string, place: Point): void {
    const weight = this.#weights.get(finger);
    if (!weight?.held) return;
    weight.place = place;
    weight.goal = place;
    weight.sent = { place, kg: this.kg, at_ms: this.#clock.now_ms() };
    this.#press(finger, place, this.kg, true);
    this.#moved();
  }

  lift(finger: string): void {
    const weight = this.#weights.get(finger);
    if (weight) weight.held = false;
    this.#moved();
  }

  liftAll(): void {
    for (const weight of this.#weights.values()) weight.held = false;
    this.#moved();
  }

  #step(): void {
    const walking = [...this.#weights.values()].filter(({ held, place, goal }) => held && place !== goal);
    for (const weight of walking) {
      const { place, goal } = weight;
      const share = WALK_M_S * MOVE_PERIOD_MS / 1000 / apart(place, goal);
      const x_m = place.x_m + share * (goal.x_m - place.x_m);
      const y_m = place.y_m + share * (goal.y_m - place.y_m);
      weight.place = share >= 1 ? goal : { x_m, y_m };
    }
    this.#send();
    if (walking.length > 0) this.#moved();
  }

  #send(): void {
    const now_ms = this.#clock.now_ms();
    for (const [finger, weight] of this.#weights) {
      const { place, held, since_ms, sent } = weight;
      if (!held && now_ms - since_ms >= MIN_PRESS_MS) {
        this.#weights.delete(finger);
        this.#press(finger, place, 0);
      } else if (sent?.place !== place || sent.kg !== this.kg || now_ms - sent.at_ms >= REPEAT_MS) {
        weight.sent = { place, kg: this.kg, at_ms: now_ms };
        this.#press(finger, place, this.kg);
      }
    }
    if (this.#weights.size > 0) return;
    this.#stop?.();
    this.#stop = undefined;
  }
}
