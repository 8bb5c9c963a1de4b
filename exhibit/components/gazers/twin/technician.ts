import { quantile } from "../../../../core/arithmetic.ts";
import { Failure } from "../../../../core/errors.ts";
import { angleBetween_deg, length, RADIANS_PER_DEGREE, subtract } from "../../../../core/vector.ts";
import { GAZING, OVERRIDE_GAZER } from "../../../../mqtt/topics/gazers.ts";
import type { Prompt, Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { CentringHand, type Ray } from "../../../twin/centring_hand.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";
import { HEIGHT, WIDTH } from "./render.ts";

/** Places lie all over the floor, from the ground to head height, and are framed from a face to a group. */
const CHECK = { places: 40, settle_ms: 4500, highest_m: 1.8, frames_m: [0.5, 1, 2.2, 4] };

/** A gazer's motors move in steps of about a centimetre on the ground, and a wide picture shows no less. */
const NEAR_M = 0.015;

export function simulateTechnician(workplace: Workplace): Technician {
  return new GazersTechnician(workplace);
}

/** Centres the pictures if the wizard asks for that, and measures where they really look. */
export class GazersTechnician implements Technician {
  readonly #hand: CentringHand;

  constructor(private readonly workplace: Workplace) {
    const look = async ({ picture }: Prompt): Promise<Ray | undefined> => {
      const { gazers } = await workplace.client.bus.request(GAZING, workplace.twin, {});
      return gazers.find(({ agent, name }) => agent === picture?.agent && name === picture.gazer);
    };
    this.#hand = new CentringHand(workplace, look, NEAR_M);
  }

  follow({ prompt }: WizardRun): Promise<Steer | undefined> {
    return this.#hand.follow(prompt);
  }

  leave(): void {
    this.#hand.leave();
  }

  async check(): Promise<Verdict> {
    const { client: { bus, clock }, site, twin, random } = this.workplace;
    const gazing = async () => (await bus.request(GAZING, twin, {})).gazers;
    const gazers = await gazing();
    const aim = (at: { x_m: number; y_m: number; z_m: number; frame_m: number } | null) =>
      Promise.allSettled(gazers.map(({ agent, name }) => bus.request(OVERRIDE_GAZER, agent, { gazer: name, at })));
    const { tiles, pitch_m } = site.space!.cells.layout;
    const places = random.fork("check");
    const misses_deg: number[] = [];
    const framings: number[] = [];
    for (let i = 0; i < CHECK.places; i++) {
      const tile = tiles[Math.floor((i + places.uniform()) * tiles.length / CHECK.places)];
      const x_m = tile.x_m + pitch_m * places.uniform(-0.4, 0.4);
      const y_m = tile.y_m + pitch_m * places.uniform(-0.4, 0.4);
      const z_m = places.uniform(0, CHECK.highest_m);
      const frame_m = CHECK.frames_m[i % CHECK.frames_m.length];
      const replies = await aim({ x_m, y_m, z_m, frame_m });
      await clock.sleep(CHECK.settle_ms);
      (await gazing()).forEach(({ origin, direction, zoom, fov_deg }, gazer) => {
        if (replies[gazer].status === "rejected") return;
        const way = subtract([x_m, y_m, z_m], origin);
        misses_deg.push(angleBetween_deg(direction, way));
        const framed_m = 2 * Math.tan(fov_deg * RADIANS_PER_DEGREE / 2) * length(way) * HEIGHT / WIDTH;
        const isAtLimit = zoom === 0 && framed_m < frame_m || zoom === 1 && framed_m > frame_m;
        if (!isAtLimit) framings.push(Math.abs(framed_m / frame_m - 1));
      });
    }
    await aim(null);
    if (misses_deg.length === 0) throw new Failure("no gazer can turn to the floor");
    const figures = {
      median_deg: quantile(misses_deg, 0.5),
      p95_deg: quantile(misses_deg, 0.95),
      worst_deg: quantile(misses_deg, 1),
      framing_p95: quantile(framings, 0.95) || 0,
      out_of_reach: 1 - misses_deg.length / (CHECK.places * gazers.length),
    };
    const words = `a median miss of ${figures.median_deg.toFixed(2)}°, ${figures.worst_deg.toFixed(2)}° at worst, ` +
      `and 95 % of frames within ${(100 * figures.framing_p95).toFixed(1)} % of their size`;
    return { figures, words };
  }
}
