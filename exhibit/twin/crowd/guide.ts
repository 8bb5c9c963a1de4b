import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import { drawBuild, drawPhysique, type Physique } from "./physique.ts";

export interface GroupOptions {
  /** About how many come in together. 0 means nobody; a small floor takes only as many as it has room for. */
  readonly group_size?: number;
  readonly wheelchair_share?: number;
  readonly child_share?: number;
}

/** Someone in the queue. Those with the same `party` came together. */
export interface Arrival {
  readonly party: number;
  readonly physique: Physique;
}

const SIZE_SPREAD = 0.1;
const ROOM_EACH_M2 = 0.8;
/** A door is one tile wider for every so many in the group, which keeps the time to come in the same. */
const PEOPLE_PER_LANE = 9;
const FILLING_S = 22;
const MAX_HEADWAY_S = 1.5;
/** How long the room stays empty, with the exit dark, before the next group. */
const BETWEEN_GROUPS_S = 3;
/** The chance that someone came with the person ahead of them. Children nearly always did. */
const COMPANY = { adult: 0.3, wheelchair: 0.5, child: 0.9 };
const MAX_PARTY = 4;

/** Decides who comes in and when. */
export class Guide {
  /** How many tiles wide the doors must be. */
  readonly lanes: number;
  readonly #random: Random;
  #options: Required<GroupOptions>;
  readonly #capacity: number;
  #queue: Arrival[] = [];
  #parties = 0;
  #headway_s = 0;
  #untilNext_s = 0;
  #vacant_s = BETWEEN_GROUPS_S;

  constructor(plan: FloorPlan, random: Random, options: GroupOptions) {
    const { group_size = 25, wheelchair_share = 0.03, child_share = 0.2 } = options;
    const { entrance } = plan.layout;
    const reachable = plan.stepsTo(entrance).filter((steps) => steps >= 0).length;
    this.#random = random;
    this.#options = { group_size, wheelchair_share, child_share };
    this.#capacity = Math.max(1, Math.floor(reachable * plan.tile_m2 / ROOM_EACH_M2));
    this.lanes = Math.max(1, Math.ceil(Math.min(group_size, this.#capacity) / PEOPLE_PER_LANE));
  }

  /** From the next group on. */
  resize(group_size: number): void {
    this.#options = { ...this.#options, group_size };
  }

  /** Offers the next in the queue to `admit` when their turn has come. It answers whether the doorway had room. */
  step(dt_s: number, inside: number, exitGlows: boolean, admit: (arrival: Arrival) => boolean): void {
    if (inside === 0 && this.#queue.length === 0 && this.#vacant_s >= BETWEEN_GROUPS_S) this.#gather();
    this.#vacant_s = inside > 0 || exitGlows ? 0 : this.#vacant_s + dt_s;
    if (exitGlows) {
      // Those still outside when the visit ends wait for the next.
      if (inside === 0) this.#queue = [];
      return;
    }
    // A short hold-up at the door is made good, but a long one does not end in a rush.
    this.#untilNext_s = Math.max(-MAX_HEADWAY_S, this.#untilNext_s - dt_s);
    while (this.#untilNext_s <= 0 && this.#queue.length > 0 && admit(this.#queue[0])) {
      this.#queue.shift();
      this.#vacant_s = 0;
      this.#untilNext_s += this.#headway_s * this.#random.uniform(0.7, 1.3);
    }
  }

  #gather(): void {
    const { group_size, wheelchair_share, child_share } = this.#options;
    if (group_size <= 0) return;
    const wanted = Math.round(group_size * this.#random.uniform(1 - SIZE_SPREAD, 1 + SIZE_SPREAD));
    const size = Math.max(1, Math.min(this.#capacity, wanted));
    let together = MAX_PARTY;
    this.#queue = Array.from({ length: size }, () => {
      const build = drawBuild(this.#random, wheelchair_share, child_share);
      together = together < MAX_PARTY && this.#random.chance(COMPANY[build]) ? together + 1 : 1;
      if (together === 1) this.#parties++;
      return { party: this.#parties, physique: drawPhysique(this.#random, build) };
    });
    this.#headway_s = Math.min(MAX_HEADWAY_S, FILLING_S / size);
    this.#untilNext_s = 0;
  }
}
