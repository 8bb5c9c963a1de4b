import { InputError } from "../../../../core/errors.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import type { AgentContext } from "../../../../mqtt/agent.ts";
import { PRESS, PRESS_LASTS_MS } from "../../../../mqtt/topics/twin.ts";
import type { Press } from "../../../twin/crowd/crowd.ts";
import { Leap } from "../../../twin/crowd/leap.ts";

const MAX_PRESSERS = 100;

/** The weights that `press` puts on the floor. */
export class Weights {
  readonly #weights = new Map<string, Point & { kg: number; until_ms: number; leap?: Leap }>();

  constructor(private readonly context: AgentContext) {
    context.bus.serve(PRESS, ({ presser, jump, ...weight }) => {
      const before = this.#weights.get(presser);
      if (this.#weights.size >= MAX_PRESSERS && !before) throw new InputError("too many are pressing at once");
      const leap = before?.leap ?? (jump ? new Leap(before ?? weight, weight) : undefined);
      this.#weights.set(presser, { ...weight, leap, until_ms: context.clock.now_ms() + PRESS_LASTS_MS });
      return {};
    });
  }

  /** Oldest first. */
  places(): Point[] {
    return [...this.#weights.values()];
  }

  step(dt_s: number, press: Press): void {
    for (const [presser, weight] of this.#weights) {
      weight.leap?.step(dt_s);
      if (weight.leap?.done) weight.leap = undefined;
      const { x_m, y_m, load } = weight.leap?.footing() ?? { ...weight, load: 1 };
      if (weight.kg > 0 && this.context.clock.now_ms() < weight.until_ms) press(x_m, y_m, load * weight.kg);
      else this.#weights.delete(presser);
    }
  }
}
