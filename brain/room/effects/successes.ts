import { apart } from "../../../core/floor_layout.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Payload } from "../../../mqtt/topic.ts";
import type { INTERACTION, Mode, Visitor } from "../../../mqtt/topics/room.ts";

type Success = Payload<typeof INTERACTION>;

/** A visitor has been greeted once they have carried a colour of their own for this long. */
const GREETED_AFTER_S = 10;
/** A track that ends this near the exit has left by it. */
const DOOR_M = 1.5;
const WEIGHT = { "greeted": 1, "guided-out": 2 };

/** Notices when the floor's effects have worked on someone. */
export class Successes {
  #seen = new Map<number, { visitor: Visitor; coloured_s: number }>();

  constructor(private readonly plan: FloorPlan) {}

  step(dt_s: number, mode: Mode, visitors: readonly Visitor[]): Success[] {
    const found: Success[] = [];
    const note = (kind: keyof typeof WEIGHT, { id }: Visitor): unknown =>
      found.push({ kind, visitor: id, weight: WEIGHT[kind] });
    const before = this.#seen;
    this.#seen = new Map();
    for (const visitor of visitors) {
      const was_s = before.get(visitor.id)?.coloured_s ?? 0;
      const coloured_s = was_s + (mode === "sleep" || visitor.people > 1 ? 0 : dt_s);
      if (was_s < GREETED_AFTER_S && coloured_s >= GREETED_AFTER_S) note("greeted", visitor);
      this.#seen.set(visitor.id, { visitor, coloured_s });
    }
    const { tiles, exit, pitch_m } = this.plan.layout;
    for (const [id, { visitor }] of before) {
      const atDoor = apart(visitor, tiles[exit]) <= Math.max(DOOR_M, pitch_m);
      if (mode === "leave" && atDoor && !this.#seen.has(id)) note("guided-out", visitor);
    }
    return found;
  }
}
