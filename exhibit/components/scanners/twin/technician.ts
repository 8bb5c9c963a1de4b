import type { Cancel } from "../../../../core/clock.ts";
import { Failure } from "../../../../core/errors.ts";
import { apart } from "../../../../core/floor_layout.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import { wrapped } from "../../../../core/odometry.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import { HANDLE_SCANNER, SCANNERS, type ScannerState } from "../../../../mqtt/topics/scanners.ts";
import { PRESS } from "../../../../mqtt/topics/twin.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

const PACE_M_S = 0.8;
const STEP_MS = 20;
const WEIGHT_KG = 75;
/** How far they keep from the walls. */
const CLEARANCE_M = 0.4;
/** Of so many places that they think of going to, they take the furthest that they can walk straight to. */
const IDEAS = 4;

export function simulateTechnician(workplace: Workplace): Technician {
  return new ScannerTechnician(workplace);
}

/** Walks about the room. They check the scanners with a tape and a protractor. */
class ScannerTechnician implements Technician {
  readonly #states = new Map<string, readonly ScannerState[]>();
  readonly #places: readonly Point[];
  #place: Point;
  #goal: Point;
  #stop: Cancel | undefined;

  constructor(private readonly workplace: Workplace) {
    workplace.client.bus.subscribe(SCANNERS, ({ scanners }, { agent }) => this.#states.set(agent, scanners));
    const { tiles } = workplace.site.space!.cells.layout;
    const clear = tiles.filter((tile) => this.#isClear(tile));
    this.#places = clear.length > 0 ? clear : tiles;
    this.#place = this.#places[0];
    this.#goal = this.#place;
  }

  follow({ prompt: { choices, problem } }: WizardRun): Steer | undefined {
    if (problem) throw new Failure(problem);
    this.#stop ??= this.workplace.client.clock.every(STEP_MS, () => this.#step());
    const usual = choices?.find((choice) => choice.usual);
    return usual && { action: "answer", choice: usual.id };
  }

  leave(): void {
    this.#stop?.();
    this.#stop = undefined;
  }

  async check(): Promise<Verdict> {
    const { client: { bus }, twin } = this.workplace;
    const figures = { position_m: 0, yaw_deg: 0 };
    for (const [agent, scanners] of this.#states) {
      for (const { name, pose } of scanners) {
        const truly = await bus.request(HANDLE_SCANNER, twin, { scanner: `${agent}/${name}` });
        const turn_rad = wrapped((pose.yaw_deg - truly.yaw_deg) * RADIANS_PER_DEGREE);
        figures.position_m = Math.max(figures.position_m, apart(pose, truly));
        figures.yaw_deg = Math.max(figures.yaw_deg, Math.abs(turn_rad) / RADIANS_PER_DEGREE);
      }
    }
    const words = `the scanners are up to ${(100 * figures.position_m).toFixed(1)} cm and ${
      figures.yaw_deg.toFixed(2)
    }° out`;
    return { figures, words };
  }

  #isClear(place: Point): boolean {
    return this.workplace.site.space!.contains(place, -CLEARANCE_M);
  }

  #step(): void {
    const { client: { bus }, twin, random } = this.workplace;
    const step_m = PACE_M_S * STEP_MS / 1000;
    const here = this.#place;
    if (apart(here, this.#goal) <= step_m) {
      const ideas = Array.from({ length: IDEAS }, () => this.#places[random.index(this.#places.length)]);
      const isOpen = (goal: Point): boolean =>
        [0.2, 0.4, 0.6, 0.8].every((share) => this.workplace.site.space!.contains(between(here, goal, share)));
      this.#goal = ideas.filter(isOpen).sort((a, b) => apart(b, here) - apart(a, here))[0] ?? here;
    }
    this.#place = between(here, this.#goal, Math.min(1, step_m / apart(here, this.#goal)));
    // A step that is lost is made good by the next.
    bus.request(PRESS, twin, { presser: "technician", ...this.#place, kg: WEIGHT_KG }).catch(() => {});
  }
}

function between(from: Point, to: Point, share: number): Point {
  return { x_m: from.x_m + share * (to.x_m - from.x_m), y_m: from.y_m + share * (to.y_m - from.y_m) };
}
