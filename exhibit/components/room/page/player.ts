import type { Cancel, Clock } from "../../../../core/clock.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import type { Weights } from "./weights.ts";

const FINGER = "player";
const STEP_MS = 50;
/** The twin's flight of 0.3 s, and long enough on the ground for the floor to feel it. */
const JUMP_MS = 420;

/** The page's own visitor in a game that scores each player, who stays on the floor between taps. */
export class Player {
  #goal: Point | undefined;
  /** The tile to jump to next, given the one underfoot. */
  #leap: ((from: number) => number) | undefined;
  #free_ms = -Infinity;
  #stop: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly plan: FloorPlan,
    private readonly weights: Weights,
  ) {}

  /** Undefined while they are off the floor. */
  get place(): Point | undefined {
    return this.weights.placeOf(FINGER);
  }

  /** Where they are walking to, or standing. */
  get goal(): Point | undefined {
    return this.#goal;
  }

  isOnTileAt({ x_m, y_m }: Point): boolean {
    return this.place !== undefined && this.plan.nearest(x_m, y_m) === this.#underfoot();
  }

  /** Steps on there, or walks there. A place beside the floor stands for the nearest tile. */
  walk(to: Point): void {
    const tile = this.plan.nearest(to.x_m, to.y_m);
    if (tile < 0) return;
    this.#goal = this.place && this.plan.tileAt(to.x_m, to.y_m) >= 0 ? to : this.plan.layout.tiles[tile];
    if (this.place) return;
    this.weights.put(FINGER, this.#goal);
    this.#stop = this.clock.every(STEP_MS, () => this.#step());
  }

  /** On the spot, or to the neighbouring tile that lies most nearly toward a place. In the air, it waits its turn. */
  jump(toward?: Point): void {
    const { plan } = this;
    this.#leap = (from) => {
      if (toward === undefined) return from;
      const along = (tile: number): number =>
        (plan.x_m[tile] - plan.x_m[from]) * (toward.x_m - plan.x_m[from]) +
        (plan.y_m[tile] - plan.y_m[from]) * (toward.y_m - plan.y_m[from]);
      return plan.neighbours(from).reduce((best, tile) => along(tile) > along(best) ? tile : best, from);
    };
  }

  leave(): void {
    this.#stop?.();
    this.#goal = undefined;
    this.#leap = undefined;
    this.weights.lift(FINGER);
  }

  #underfoot(): number {
    return this.plan.nearest(this.place!.x_m, this.place!.y_m, Infinity);
  }

  #step(): void {
    if (this.clock.now_ms() < this.#free_ms) return;
    if (!this.#leap) return this.weights.walk(FINGER, this.#goal!);
    this.#goal = this.plan.layout.tiles[this.#leap(this.#underfoot())];
    this.#leap = undefined;
    this.#free_ms = this.clock.now_ms() + JUMP_MS;
    this.weights.jump(FINGER, this.#goal);
  }
}
