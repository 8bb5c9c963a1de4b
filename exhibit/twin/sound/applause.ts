import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Random } from "../../../core/random.ts";
import type { Person } from "../crowd/crowd.ts";

/** How often each visitor claps of their own accord. */
const EVERY_S = 110;
/** The chances that a clap is copied by someone who hears it, and that a flower brings another from its owner. */
const CHANCE = { copied: 0.25, again: 0.5 };
const AFTER_S = { looking: 0.7, least: 0.4, most: 2.5 };
/** A flower is at least this many tiles beside the feet, in which every colour is at least this bright. */
const FLOWER = { petals: 3, pale: 170 };

/** Visitors who clap, copy each other, and clap again when the floor answers. */
export class Applause {
  #due: { in_s: number; id: number; act: "clap" | "look" }[] = [];

  constructor(
    private readonly plan: FloorPlan,
    private readonly lights: Uint8Array,
    private readonly random: Random,
    private readonly noisiness: number,
  ) {}

  /** Returns those who clap now. */
  step(dt_s: number, people: readonly Person[]): Person[] {
    const { random } = this;
    const anyone = (): number => people[random.index(people.length)].id;
    const soon = (id: number): unknown =>
      this.#due.push({ in_s: random.uniform(AFTER_S.least, AFTER_S.most), id, act: "clap" });
    if (random.chance(this.noisiness * people.length * dt_s / EVERY_S)) soon(anyone());
    for (const each of this.#due) each.in_s -= dt_s;
    const now = this.#due.filter(({ in_s }) => in_s <= 0);
    if (now.length > 0) this.#due = this.#due.filter(({ in_s }) => in_s > 0);
    return now.flatMap(({ id, act }) => {
      const person = people.find((each) => each.id === id);
      if (person === undefined) return [];
      if (act === "look") {
        if (this.#hasFlower(person) && random.chance(CHANCE.again)) soon(id);
        return [];
      }
      this.#due.push({ in_s: AFTER_S.looking, id, act: "look" });
      if (people.length > 1 && random.chance(CHANCE.copied)) soon(anyone());
      return [person];
    });
  }

  #hasFlower({ x_m, y_m }: Person): boolean {
    let petals = 0;
    this.plan.near(x_m, y_m, 2 * this.plan.layout.pitch_m, (tile) => {
      petals += Number(this.lights.subarray(3 * tile, 3 * tile + 3).every((byte) => byte >= FLOWER.pale));
    });
    return petals >= FLOWER.petals;
  }
}
