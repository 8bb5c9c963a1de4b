import { clamp } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import type { Point } from "../../core/floor_plan.ts";
import { add, dot, length, subtract, type Vector } from "../../core/vector.ts";
import { PRESS, PRESS_LASTS_MS } from "../../mqtt/topics/twin.ts";
import type { Prompt, Steer } from "../../mqtt/topics/wizard.ts";
import type { Workplace } from "./technician.ts";

/** The standard deviation, along each axis, of where they take the middle of a target to be. */
const OPERATOR_M = 0.03;
/** The same, of where they stand when they are sent to a place on the plan. */
const FINDING_M = 0.2;
const WEIGHT_KG = 72;
/** For a tracker to find them. */
const ARRIVING_MS = 3000;
const GLANCE_MS = 200;
const PATIENCE = { glances: 100, tries: 30, failed_checks: 3 };
const NUDGE_DEG = { trial: 1, most: 25 };

/** A beam of light, or a camera's line of sight. */
export interface Ray {
  readonly origin: Vector;
  readonly direction: Vector;
}

/** The offset from the nearest point of a ray to a place. */
export function offRay({ origin, direction }: Ray, place: Vector): Vector {
  const toPlace = subtract(place, origin);
  return add(toPlace, direction, -Math.max(0, dot(toPlace, direction)));
}

/** A simulated person who steers a head onto each target by eye, as the lights and gazers wizards ask. */
export class CentringHand {
  #doing = "";
  #failedChecks = 0;
  #standing: Point | undefined;

  /** `look` gives the ray that a prompt is about, if it can be seen. `near_m` is what counts as on the target. */
  constructor(
    private readonly workplace: Workplace,
    private readonly look: (prompt: Prompt) => Promise<Ray | undefined>,
    private readonly near_m: number = OPERATOR_M / 10,
  ) {
    workplace.client.clock.every(PRESS_LASTS_MS / 2, () => this.#press());
  }

  async follow(prompt: Prompt): Promise<Steer | undefined> {
    const { text, pad, place, stand, choices = [], problem } = prompt;
    if (text === this.#doing || choices.length === 0) return undefined;
    this.#doing = text;
    if (problem && (!pad || stand) && ++this.#failedChecks > PATIENCE.failed_checks) {
      throw new Failure(`${text} ${problem}`);
    }
    if (!pad) return { action: "answer", choice: problem ? "repeat" : "measure" };
    const { random } = this.workplace;
    const { x_m, y_m } = stand ? await this.#standNear(place!) : place!;
    const centred = await this.#centre(prompt, [random.normal(x_m, OPERATOR_M), random.normal(y_m, OPERATOR_M), 0]);
    // The wizard may ask for the same point again, in the same words.
    this.#doing = "";
    return { action: "answer", choice: centred ? "centred" : "other" };
  }

  leave(): void {
    this.#standing = undefined;
  }

  async #standNear({ x_m, y_m }: Point): Promise<Point> {
    const { random, client } = this.workplace;
    const place = { x_m: random.normal(x_m, FINDING_M), y_m: random.normal(y_m, FINDING_M) };
    this.#standing = place;
    this.#press();
    await client.clock.sleep(ARRIVING_MS);
    return place;
  }

  #press(): void {
    const { client: { bus }, twin } = this.workplace;
    if (this.#standing === undefined) return;
    bus.request(PRESS, twin, { presser: "technician", ...this.#standing, kg: WEIGHT_KG }).catch(() => {});
  }

  /** Tries each motor to see what it does, and then corrects with both, until the ray is on the place. */
  async #centre(prompt: Prompt, place: Vector): Promise<boolean> {
    const nudge = async (pan_deg: number, tilt_deg: number): Promise<Vector | undefined> => {
      await this.workplace.steer({ action: "nudge", pan_deg, tilt_deg });
      const ray = await this.#stillRay(prompt);
      return ray && offRay(ray, place);
    };
    let off = await nudge(0, 0);
    for (let tries = 0; off && tries < PATIENCE.tries; tries++) {
      if (length(off) < this.near_m) return true;
      const panned = await nudge(NUDGE_DEG.trial, 0);
      const tilted = await nudge(0, NUDGE_DEG.trial);
      if (!panned || !tilted) return false;
      const [pan_deg, tilt_deg] = [subtract(panned, off), subtract(tilted, panned)].map((effect) =>
        clamp(-NUDGE_DEG.trial * dot(tilted, effect) / (dot(effect, effect) + 1e-9), -NUDGE_DEG.most, NUDGE_DEG.most)
      );
      off = await nudge(pan_deg, tilt_deg);
    }
    return false;
  }

  async #stillRay(prompt: Prompt): Promise<Ray | undefined> {
    let last: Ray | undefined;
    for (let glance = 0; glance < PATIENCE.glances; glance++) {
      await this.workplace.client.clock.sleep(GLANCE_MS);
      const ray = await this.look(prompt);
      if (ray && last && length(subtract(ray.direction, last.direction)) < 2e-4) return ray;
      last = ray;
    }
  }
}
