import { Failure } from "../../core/errors.ts";
import { READINGS } from "../../mqtt/topics/floor.ts";
import { TileLights } from "../targets/tile_lights.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Counts } from "./readings.ts";
import type { SurveySlot } from "./survey.ts";

export const READING_PERIOD_MS = 125;

export interface Light {
  readonly slot: SurveySlot;
  readonly colour: number[];
}

/** The site's floor agents as one step sees them. The tiles are dark but for its lights, until the step ends. */
export class RemoteFloor {
  readonly #guide: Guide;
  readonly #agents: readonly string[];
  readonly #tiles: TileLights;

  constructor(guide: Guide) {
    this.#guide = guide;
    this.#agents = guide.context.peers("floor");
    this.#tiles = new TileLights(guide);
  }

  light(lights: readonly Light[]): void {
    this.#tiles.light(lights.map(({ slot, colour }) => ({ tile: slot.tile, colour })));
  }

  async slots(): Promise<(SurveySlot & { counts: Counts })[]> {
    const { context: { bus }, signal } = this.#guide;
    const replies = await Promise.all(this.#agents.map((agent) => bus.request(READINGS, agent, {})));
    signal.throwIfAborted();
    return replies.flatMap(({ tiles }, i) => tiles.map((tile) => ({ ...tile, agent: this.#agents[i] })));
  }

  /** Waits one period and reads every slot. They must still be those of the survey. */
  async read(known: readonly SurveySlot[]): Promise<Counts[]> {
    await this.#guide.sleep(READING_PERIOD_MS);
    const now = await this.slots();
    if (!sameSlots(known, now)) {
      throw new Failure("The floor has been changed since this calibration began. Abandon it.");
    }
    return now.map(({ counts }) => counts);
  }

  async window(known: readonly SurveySlot[], time_ms: number, text: string): Promise<Counts[][]> {
    const readings: Counts[][] = [];
    while (readings.length * READING_PERIOD_MS < time_ms) {
      this.#guide.show({ text, progress: readings.length * READING_PERIOD_MS / time_ms });
      readings.push(await this.read(known));
    }
    return readings;
  }
}

export function sameSlots(a: readonly SurveySlot[], b: readonly SurveySlot[]): boolean {
  const keys = ["agent", "chain", "position", "tile"] as const;
  return a.length === b.length && a.every((slot, i) => keys.every((key) => slot[key] === b[i][key]));
}
