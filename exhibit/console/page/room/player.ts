import type { Cancel, Clock } from "../../../../core/clock.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import type { Weights } from "./weights.ts";

const FINGER = "player";
const STEP_MS = 50;
/** Brisk, and slow enough for the tracker to keep hold of. To a game, a weight that it loses has left. */
const WALK_M_S = 1.8;
/** The twin's flight of 0.3 s, and long enough on the ground for the floor to feel it. */
const JUMP_MS = 420;

/** The page's own visitor in a game of jumping, who stays on the floor between taps. */
export class Player {
  #place: Point | undefined;
  #goal: Point | undefined;
  /** The tile to jump to next, given the one underfoot. */
  #leap: ((from: number) => number) | undefined;
  #free_ms = -Infinity;
  #stop: Cancel | undefined;

  /** `moved` is called whenever `place` changes. */
  constructor(
    private readonly clock: Clock,
    private readonly plan: FloorPlan,
    private readonly weights: Weights,
    private readonly moved: () => void,
  ) {}

  /** Undefined while they are off the floor. */
  get place(): Point | undefined {
    return this.#place;
  }

  /** Where they are walking to, or standing. */
  get goal(): Point | undefined {
    return this.#goal;
  }

  isOnTileAt({ x_m, y_m }: Point): boolean {
    return this.#place !== undefined && this.plan.nearest(x_m, y_m) === this.#underfoot();
  }

  /** Steps on there, or walks there. A place beside the floor stands for the nearest tile. */
  walk(to: Point): void {
    const tile = this.plan.nearest(to.x_m, to.y_m);
    if (tile < 0) return;
    this.#goal = this.#place && this.plan.tileAt(to.x_m, to.y_m) >= 0 ? to : this.plan.layout.tiles[tile];
    if (this.#place) return;
    this.weights.put(FINGER, this.#place = this.#goal);
    this.#stop = this.clock.every(STEP_MS, () => this.#step());
    this.moved();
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
    this.#place = this.#goal = this.#leap = undefined;
    this.weights.lift(FINGER);
    this.moved();
  }

  #underfoot(): number {
    return this.plan.nearest(this.#place!.x_m, this.#place!.y_m, Infinity);
  }

  #step(): void {
    const [from, goal] = [this.#place!, this.#goal!];
    if (this.clock.now_ms() < this.#free_ms || from === goal && !this.#leap) return;
    if (this.#leap) {
      this.#place = this.#goal = this.plan.layout.tiles[this.#leap(this.#underfoot())];
      this.#leap = undefined;
      this.#free_ms = this.clock.now_ms() + JUMP_MS;
      this.weights.jump(FINGER, this.#place);
    } else {
      const [dx_m, dy_m] = [goal.x_m - from.x_m, goal.y_m - from.y_m];
      const share = WALK_M_S * STEP_MS / 1000 / Math.hypot(dx_m, dy_m);
      this.#place = share >= 1 ? goal : { x_m: from.x_m + share * dx_m, y_m: from.y_m + share * dy_m };
      this.weights.move(FINGER, this.#place);
    }
    this.moved();
  }
}
