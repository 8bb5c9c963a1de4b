import { rounded } from "../../../core/arithmetic.ts";
import { outside_m } from "../../../core/polygon.ts";
import type { Zone } from "../../../core/space.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { Occupancy, ZoneEvent } from "../../../mqtt/topics/zones.ts";

/** Someone who stands on the edge sways across it, so they have left only once they are this far out. */
const HYSTERESIS_M = 0.2;
/** A track that is missing for less than this was only hidden. */
const MISSING_S = 0.5;

interface Stay {
  readonly since_s: number;
  seen_s: number;
  people: number;
}

/** Who is in one zone. It knows no clock and no bus. */
export class ZoneWatch {
  readonly #stays = new Map<number, Stay>();
  #entries = 0;
  #spent_s = 0;

  constructor(readonly zone: Zone) {}

  get state(): Occupancy["zones"][string] {
    return { count: this.#count(), entries: this.#entries, spent_s: rounded(this.#spent_s, 1) };
  }

  step(t_s: number, visitors: readonly Visitor[]): ZoneEvent[] {
    const events: ZoneEvent[] = [];
    for (const visitor of visitors) {
      const { id, people } = visitor;
      const beyond_m = outside_m(this.zone.outline, visitor);
      const stay = this.#stays.get(id);
      if (stay) {
        this.#spent_s += stay.people * (t_s - stay.seen_s);
        stay.seen_s = t_s;
        stay.people = people;
        if (beyond_m > HYSTERESIS_M) events.push(this.#leave(id, stay));
      } else if (beyond_m <= 0) {
        this.#stays.set(id, { since_s: t_s, seen_s: t_s, people });
        this.#entries += people;
        events.push({ zone: this.zone.name, change: "entered", visitor: id, count: this.#count(), stay_s: 0 });
      }
    }
    for (const [id, stay] of this.#stays) {
      if (t_s - stay.seen_s > MISSING_S) events.push(this.#leave(id, stay));
    }
    return events;
  }

  #leave(visitor: number, { since_s, seen_s }: Stay): ZoneEvent {
    this.#stays.delete(visitor);
    return {
      zone: this.zone.name,
      change: "left",
      visitor,
      count: this.#count(),
      stay_s: rounded(seen_s - since_s, 1),
    };
  }

  #count(): number {
    return this.#stays.values().reduce((sum, { people }) => sum + people, 0);
  }
}
