import type { Cancel, Clock } from "../../../../core/clock.ts";
import type { Point } from "../../../../core/floor_plan.ts";

const MOVE_PERIOD_MS = 50;
/** Well inside the 2 s after which the twin lifts a weight. */
const REPEAT_MS = 500;
/** A click is over before the floor could be seen to answer it. */
const SHORTEST_MS = 600;

/** 0 kg lifts the weight. With `jump`, it flies to the place. */
type Press = (finger: string, place: Point, kg: number, jump?: boolean) => void;

interface Weight {
  place: Point;
  held: boolean;
  readonly since_ms: number;
  sent?: { readonly place: Point; readonly kg: number; readonly at_ms: number };
}

/** The operator's weights on the floor, one for each finger, repeated for as long as they are held. */
export class Weights {
  kg = 0;
  readonly #clock: Clock;
  readonly #press: Press;
  readonly #weights = new Map<string, Weight>();
  #stop: Cancel | undefined;

  constructor(clock: Clock, press: Press) {
    this.#clock = clock;
    this.#press = press;
  }

  get places(): Point[] {
    return [...this.#weights.values()].filter(({ held }) => held).map(({ place }) => place);
  }

  holds(finger: string): boolean {
    return this.#weights.get(finger)?.held ?? false;
  }

  put(finger: string, place: Point): void {
    this.#weights.set(finger, { place, held: true, since_ms: this.#clock.now_ms() });
    this.#stop ??= this.#clock.every(MOVE_PERIOD_MS, () => this.#send());
    this.#send();
  }

  move(finger: string, place: Point): void {
    const weight = this.#weights.get(finger);
    if (weight?.held) weight.place = place;
  }

  jump(finger: string, place: Point): void {
    const weight = this.#weights.get(finger);
    if (!weight?.held) return;
    weight.place = place;
    weight.sent = { place, kg: this.kg, at_ms: this.#clock.now_ms() };
    this.#press(finger, place, this.kg, true);
  }

  lift(finger: string): void {
    const weight = this.#weights.get(finger);
    if (weight) weight.held = false;
  }

  liftAll(): void {
    for (const weight of this.#weights.values()) weight.held = false;
  }

  #send(): void {
    const now_ms = this.#clock.now_ms();
    for (const [finger, weight] of this.#weights) {
      const { place, held, since_ms, sent } = weight;
      if (!held && now_ms - since_ms >= SHORTEST_MS) {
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
