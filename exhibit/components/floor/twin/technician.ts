import { Failure } from "../../../../core/errors.ts";
import type { FloorPlan } from "../../../../core/floor_plan.ts";
import type { Client } from "../../../../mqtt/client.ts";
import { LOAD } from "../../../../mqtt/topics/floor.ts";
import { PRESS, PRESS_LASTS_MS } from "../../../../mqtt/topics/twin.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

const KG = { known: 25, own: 72, test: 60 };
/** Long enough for a weight to pass through the tile and the agent. */
const SETTLE_MS = 100;

export function simulateTechnician(workplace: Workplace): Technician {
  return new FloorTechnician(workplace);
}

/** Stands where the floor wizard says, and checks the floor with a test weight on each tile in turn. */
export class FloorTechnician implements Technician {
  private readonly client: Client;
  private readonly twin: string;
  private readonly plan: FloorPlan;
  #weight = { tile: 0, kg: 0 };

  constructor({ client, twin, site }: Workplace) {
    this.client = client;
    this.twin = twin;
    this.plan = site.floor!;
    client.clock.every(PRESS_LASTS_MS / 2, () => this.#put(this.#weight.tile, this.#weight.kg));
  }

  /** Goes where the prompt says, and returns the answer that it asks for, if any. */
  follow({ prompt: { choices = [], problem, target = this.#weight.tile } }: WizardRun): Steer | undefined {
    const offers = (id: string): boolean => choices.some((choice) => choice.id === id);
    if (offers("skip")) return void this.#put(target, KG.own);
    if (problem) throw new Failure(problem);
    const [choice, kg] = Object.entries({ tare: 0, weigh: KG.known, stand: KG.own }).find(([id]) => offers(id)) ?? [];
    if (kg === undefined) return undefined;
    this.#put(target, kg);
    return { action: "answer", choice, value: kg };
  }

  async check(): Promise<Verdict> {
    const { bus, clock } = this.client;
    let samples_kg: number[] = [];
    const cancel = bus.subscribe(LOAD, ({ tiles, kg }) => {
      const at = Array.from(tiles).indexOf(this.#weight.tile);
      if (at >= 0) samples_kg.push(kg[at]);
    });
    let misplaced = 0;
    let worst_error = 0;
    for (let tile = 0; tile < this.plan.count; tile++) {
      this.#put(tile, KG.test);
      await clock.sleep(SETTLE_MS);
      samples_kg = [];
      await clock.sleep(2 * SETTLE_MS);
      const error = Math.abs(samples_kg.reduce((sum, kg) => sum + kg, 0) / samples_kg.length / KG.test - 1);
      if (error < 0.75) worst_error = Math.max(worst_error, error);
      else misplaced++;
    }
    cancel();
    this.leave();
    const words = `${misplaced} tiles in the wrong place, and weights up to ${(100 * worst_error).toFixed(1)} % out`;
    return { figures: { misplaced, worst_error }, words };
  }

  leave(): void {
    this.#put(0, 0);
  }

  #put(tile: number, kg: number): void {
    this.#weight = { tile, kg };
    const { x_m, y_m } = this.plan.layout.tiles[tile];
    // If the twin is away, the wizard will say that nothing has changed.
    this.client.bus.request(PRESS, this.twin, { presser: "technician", x_m, y_m, kg }).catch(() => {});
  }
}
