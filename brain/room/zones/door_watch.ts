import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import type { Door, Space } from "../../../core/space.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";
import type { DoorEvent, Occupancy } from "../../../mqtt/topics/zones.ts";

/** A track has arrived once it is this far from where it began. One that flickers in a doorway never does. */
const WALKED_M = 0.7;
/** A track that is older than this when it is first seen was there before this agent started. */
const NEW_S = 2;
/** A track that is missing for less than this was only hidden. */
const MISSING_S = 0.5;

interface Known {
  readonly first: Point;
  /** The door at which it began, until its arrival has been counted. */
  door: Door | undefined;
  /** Whether it has been anywhere but where it began, so that its end can be a departure. */
  hasWalked: boolean;
  last: Visitor;
  seen_s: number;
}

/** Counts those who come and go at each door. It knows no clock and no bus. */
export class DoorWatch {
  readonly state: Occupancy["doors"];
  readonly #known = new Map<number, Known>();

  constructor(private readonly space: Space) {
    this.state = Object.fromEntries(space.layout.doors.map(({ name }) => [name, { arrivals: 0, departures: 0 }]));
  }

  step(t_s: number, visitors: readonly Visitor[]): DoorEvent[] {
    const events: DoorEvent[] = [];
    for (const visitor of visitors) {
      const known = this.#known.get(visitor.id) ?? this.#meet(visitor, t_s);
      known.last = visitor;
      known.seen_s = t_s;
      known.hasWalked ||= apart(known.first, visitor) >= WALKED_M;
      if (known.door === undefined || !known.hasWalked) continue;
      this.state[known.door.name].arrivals += visitor.people;
      events.push({ door: known.door.name, change: "arrived", visitor: visitor.id, people: visitor.people });
      known.door = undefined;
    }
    for (const [id, { last, seen_s, hasWalked }] of this.#known) {
      if (t_s - seen_s <= MISSING_S) continue;
      this.#known.delete(id);
      const door = hasWalked ? this.space.doorAt(last) : undefined;
      if (door === undefined) continue;
      this.state[door.name].departures += last.people;
      events.push({ door: door.name, change: "departed", visitor: id, people: last.people });
    }
    return events;
  }

  #meet(visitor: Visitor, seen_s: number): Known {
    const isNew = visitor.age_s < NEW_S;
    const door = isNew ? this.space.doorAt(visitor) : undefined;
    const known = { first: visitor, door, hasWalked: !isNew, last: visitor, seen_s };
    this.#known.set(visitor.id, known);
    return known;
  }
}
