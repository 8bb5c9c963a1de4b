import type { Alerts } from "../../mqtt/presence.ts";
import { type Baseline, OBJECT_AFTER_S } from "./baseline.ts";
import type { Sensors } from "./sensors.ts";

export interface TileUnderReview {
  readonly index: number;
  /** Such as "Tile 12 (number 13 on ring north)". */
  readonly title: string;
}

/** Raises and clears the alerts of single tiles. */
export class TileAlerts {
  readonly #raised = new Set<string>();

  constructor(
    private readonly alerts: Alerts,
    private readonly sensors: Sensors,
    private readonly baseline: Baseline,
  ) {}

  review({ index, title }: TileUnderReview): void {
    const dead = this.sensors.faulty(index, "dead");
    const stuck = this.sensors.faulty(index, "stuck");
    const object_kg = this.baseline.object_kg(index);
    if (this.#raised.size === 0 && dead.length + stuck.length + object_kg === 0 && !this.sensors.overheating(index)) {
      return;
    }
    this.#set(`tile-${index}-dead`, dead.length > 0, () => {
      return `${title} is dead: no signal from ${named(dead)}. It misses footsteps. Check the wiring, or replace it.`;
    });
    this.#set(`tile-${index}-stuck`, stuck.length > 0, () => {
      return `${title} is stuck: the reading of ${named(stuck)} never changes. It misses footsteps. ` +
        "Look for grit under the glass, or replace it.";
    });
    this.#set(`tile-${index}-loaded`, object_kg > 0, () => {
      return `${title} has borne a steady ${Math.round(object_kg)} kg for ${OBJECT_AFTER_S / 60} minutes, which now ` +
        "counts as floor. Take the object away, or free the glass if it is jammed.";
    });
    this.#set(`tile-${index}-hot`, this.sensors.overheating(index), () => {
      return `${title} is overheating, at ${
        this.sensors.temperature_c(index)
      } °C. It will go dark to protect itself. ` +
        "Check its ventilation and its lamps.";
    });
  }

  clearAll(): void {
    for (const id of this.#raised) this.#set(id, false, () => "");
  }

  /** The text is fixed when the alert is raised, so that a wavering figure does not raise it again. */
  #set(id: string, wanted: boolean, text: () => string): void {
    if (wanted === this.#raised.has(id)) return;
    if (wanted) {
      this.#raised.add(id);
      this.alerts.raise(id, text());
    } else {
      this.#raised.delete(id);
      this.alerts.clear(id);
    }
  }
}

function named(sensors: readonly number[]): string {
  return sensors.length === 1
    ? `sensor ${sensors[0]}`
    : `sensors ${new Intl.ListFormat("en-GB").format(sensors.map(String))}`;
}
