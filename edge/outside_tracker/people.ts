import { rounded } from "../../core/arithmetic.ts";
import type { Point } from "../../core/floor_plan.ts";
import { NOMINAL_KG, type Visitor } from "../../mqtt/topics/room.ts";

export const MAX_PEOPLE = 500;
/** Velocity is smoothed over this time, since a tracker's places jitter and come unevenly. */
const SMOOTHING_S = 0.25;
/** Nobody moves faster, so a longer step is a leap of the tracker's. */
const MAX_SPEED_M_S = 10;

interface Person {
  /** Given when they are first published, so that a flood of short-lived ids uses up none of ours. */
  id?: number;
  readonly born_s: number;
  heard_s: number;
  place: Point;
  /** Where they were at the last frame. */
  before: Point;
  vx_m_s: number;
  vy_m_s: number;
}

/** Those whom an outside tracker follows, by its own keys, with ids and velocities of ours. It knows no clock. */
export class People {
  readonly #people = new Map<string, Person>();
  #nextId: number;
  #frame_s: number | undefined;

  constructor(first_id: number) {
    this.#nextId = first_id;
  }

  /** Returns false if there is no room for one more. Those who are there already keep their places. */
  place(key: string, place: Point, t_s: number): boolean {
    const person = this.#people.get(key);
    if (person) {
      person.place = place;
      person.heard_s = t_s;
    } else if (this.#people.size < MAX_PEOPLE) {
      this.#people.set(key, { born_s: t_s, heard_s: t_s, place, before: place, vx_m_s: 0, vy_m_s: 0 });
    }
    return this.#people.has(key);
  }

  remove(key: string): void {
    this.#people.delete(key);
  }

  /** Of those whose keys start with the prefix, keeps only these, and takes them to have been heard of. */
  keepOnly(prefix: string, keys: ReadonlySet<string>, t_s: number): void {
    for (const [key, person] of this.#people) {
      if (keys.has(key)) person.heard_s = t_s;
      else if (key.startsWith(prefix)) this.#people.delete(key);
    }
  }

  /** Forgets whoever has not been heard of for `lasts_s`, and gives the others. */
  frame(t_s: number, lasts_s: number): Visitor[] {
    const dt_s = t_s - (this.#frame_s ?? t_s);
    this.#frame_s = t_s;
    const tracks: Visitor[] = [];
    for (const [key, person] of this.#people) {
      if (t_s - person.heard_s > lasts_s) {
        this.#people.delete(key);
        continue;
      }
      if (dt_s > 0) followVelocity(person, dt_s);
      person.id ??= this.#nextId++;
      tracks.push({
        id: person.id,
        x_m: rounded(person.place.x_m, 2),
        y_m: rounded(person.place.y_m, 2),
        speed_m_s: rounded(Math.hypot(person.vx_m_s, person.vy_m_s), 2),
        heading_rad: rounded(Math.atan2(person.vy_m_s, person.vx_m_s), 2),
        weight_kg: NOMINAL_KG,
        weighed: false,
        age_s: rounded(t_s - person.born_s, 1),
        people: 1,
      });
    }
    return tracks;
  }
}

function followVelocity(person: Person, dt_s: number): void {
  const dx_m = person.place.x_m - person.before.x_m;
  const dy_m = person.place.y_m - person.before.y_m;
  person.before = person.place;
  if (Math.hypot(dx_m, dy_m) > MAX_SPEED_M_S * Math.max(dt_s, SMOOTHING_S)) return;
  const share = 1 - Math.exp(-dt_s / SMOOTHING_S);
  person.vx_m_s += share * (dx_m / dt_s - person.vx_m_s);
  person.vy_m_s += share * (dy_m / dt_s - person.vy_m_s);
}
