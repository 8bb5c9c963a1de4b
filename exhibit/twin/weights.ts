import { InputError } from "../../core/errors.ts";
import type { FloorPlan, Point } from "../../core/floor_plan.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { PRESS, PRESS_LASTS_MS } from "../../mqtt/topics/twin.ts";
import { type Person, type Press } from "./crowd/crowd.ts";
import { Leap } from "./crowd/leap.ts";
import { type Steering, Walker } from "./crowd/steering.ts";
import { RADIUS_M } from "./crowd/visiting_crowd.ts";

const MAX_PRESSERS = 100;
/** Faster than the console's weights walk, so that a body catches up after it has been held up. */
const CATCHING_UP_M_S = 2.4;

interface Weight {
  /** Negative, so that it is no visitor's. */
  readonly id: number;
  /** Where it was last pressed. */
  readonly goal: Point;
  readonly kg: number;
  readonly until_ms: number;
  leap: Leap | undefined;
  /** Its place among the visitors, if it walks. */
  readonly body: Walker | undefined;
}

/** The weights that `press` puts in the room. */
export class Weights {
  readonly #weights = new Map<string, Weight>();
  #lastId = 0;

  /** Without the `steering` of a crowd, there is nobody to walk round, and each weight is where it is pressed. */
  constructor(
    private readonly plan: FloorPlan,
    private readonly steering: Steering | undefined,
    private readonly context: AgentContext,
  ) {
    context.bus.serve(PRESS, ({ presser, x_m, y_m, kg, jump, walk }) => {
      const before = this.#weights.get(presser);
      if (this.#weights.size >= MAX_PRESSERS && !before) throw new InputError("too many are pressing at once");
      const goal = { x_m, y_m };
      const leap = before?.leap ?? (jump ? new Leap(before ? placeOf(before) : goal, goal) : undefined);
      const isWalking = walk === true && plan.nearest(x_m, y_m) >= 0;
      if (before?.body && !isWalking) steering?.remove(before.body);
      const body = isWalking ? before?.body ?? this.#newBody(goal) : undefined;
      const id = before?.id ?? --this.#lastId;
      this.#weights.set(presser, { id, goal, kg, leap, body, until_ms: context.clock.now_ms() + PRESS_LASTS_MS });
      return {};
    });
  }

  /** Oldest first. */
  people(): Person[] {
    return Array.from(this.#weights.values(), (weight) => (
      { id: weight.id, ...placeOf(weight), weight_kg: weight.kg, wheelchair: false }
    ));
  }

  step(dt_s: number): void {
    for (const [presser, weight] of this.#weights) {
      if (weight.kg === 0 || this.context.clock.now_ms() >= weight.until_ms) {
        if (weight.body) this.steering?.remove(weight.body);
        this.#weights.delete(presser);
        continue;
      }
      this.#move(weight, dt_s);
    }
  }

  contacts(press: Press): void {
    for (const weight of this.#weights.values()) {
      const { x_m, y_m, load } = weight.leap?.footing() ?? { ...placeOf(weight), load: 1 };
      press(x_m, y_m, load * weight.kg);
    }
  }

  #move(weight: Weight, dt_s: number): void {
    const { body, goal, leap } = weight;
    if (leap === undefined) {
      if (body) this.steering?.lead(body, goal, CATCHING_UP_M_S, dt_s);
      return;
    }
    leap.step(dt_s);
    if (body) this.steering?.place(body, leap.to);
    if (leap.done) weight.leap = undefined;
  }

  #newBody(place: Point): Walker | undefined {
    if (this.steering === undefined) return undefined;
    const body = new Walker(this.plan, this.plan.nearest(place.x_m, place.y_m), RADIUS_M.adult);
    body.hasRightOfWay = true;
    this.steering.add(body);
    this.steering.place(body, place);
    return body;
  }
}

function placeOf({ body, goal }: Weight): Point {
  const { x_m, y_m } = body ?? goal;
  return { x_m, y_m };
}
