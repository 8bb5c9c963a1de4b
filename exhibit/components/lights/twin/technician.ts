import { quantile } from "../../../../core/arithmetic.ts";
import { Failure } from "../../../../core/errors.ts";
import { length } from "../../../../core/vector.ts";
import { OVERRIDE, RIG, type Rig } from "../../../../mqtt/topics/lights.ts";
import { SHINING } from "../../../../mqtt/topics/twin.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { CentringHand, offRay, type Ray } from "../../../twin/centring_hand.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

const LAMP_PATIENCE_S = 1200;
const CHECK = { places: 100, settle_ms: 3000, within_m: 0.1 };

export function simulateTechnician(workplace: Workplace): Technician {
  return new LightsTechnician(workplace);
}

/** Steers beams by eye, as the lights wizard asks, and checks them on places all over the floor. */
export class LightsTechnician implements Technician {
  readonly #rigs = new Map<string, Rig>();
  readonly #hand: CentringHand;

  constructor(private readonly workplace: Workplace) {
    workplace.client.bus.subscribe(RIG, (rig, { agent }) => this.#rigs.set(agent, rig));
    this.#hand = new CentringHand(workplace, async () => {
      const beams = [...(await this.#beams()).values()];
      return beams.length === 1 ? beams[0] : undefined;
    });
  }

  follow({ prompt }: WizardRun): Promise<Steer | undefined> {
    return this.#hand.follow(prompt);
  }

  leave(): void {
    this.#hand.leave();
  }

  async check(): Promise<Verdict> {
    const { client: { bus, clock }, site, random } = this.workplace;
    const fingers = () =>
      [...this.#rigs].flatMap(([agent, rig]) => rig.fingers.map((finger) => ({ ...finger, agent })));
    for (let s = 0; s < LAMP_PATIENCE_S && fingers().some(({ lamp }) => lamp !== "on"); s++) await clock.sleep(1000);
    const aim = (look: { x_m: number; y_m: number } | null) =>
      Promise.all(fingers().map(({ agent, name }) => bus.request(OVERRIDE, agent, { fixture: name, look })));
    const { tiles, pitch_m } = site.space!.cells.layout;
    const places = random.fork("check");
    const misses_m = new Map<string, number[]>();
    for (let i = 0; i < CHECK.places; i++) {
      const tile = tiles[Math.floor((i + places.uniform()) * tiles.length / CHECK.places)];
      const x_m = tile.x_m + pitch_m * places.uniform(-0.4, 0.4);
      const y_m = tile.y_m + pitch_m * places.uniform(-0.4, 0.4);
      await aim({ x_m, y_m });
      await clock.sleep(CHECK.settle_ms);
      for (const [name, beam] of await this.#beams()) {
        misses_m.set(name, [...misses_m.get(name) ?? [], length(offRay(beam, [x_m, y_m, 0]))]);
      }
    }
    await aim(null);
    const each = [...misses_m.values()];
    if (each.length === 0) throw new Failure("no finger lights the floor");
    const figures = {
      median_m: quantile(each.flat(), 0.5),
      p95_m: quantile(each.flat(), 0.95),
      worst_finger_p95_m: Math.max(...each.map((misses) => quantile(misses, 0.95))),
      within_10cm: each.flat().filter((miss) => miss <= CHECK.within_m).length / each.flat().length,
      dark: 1 - each.flat().length / (CHECK.places * fingers().length),
    };
    const median = (100 * figures.median_m).toFixed(1);
    const worst = (100 * figures.worst_finger_p95_m).toFixed(1);
    return {
      figures,
      words: `a median miss of ${median} cm, and the worst finger within ${worst} cm on 95 % of the floor`,
    };
  }

  async #beams(): Promise<Map<string, Ray>> {
    const { lights } = await this.workplace.client.bus.request(SHINING, this.workplace.twin, {});
    return new Map(lights.flatMap(({ agent, name, beam }) => beam ? [[`${agent}/${name}`, beam]] : []));
  }
}
