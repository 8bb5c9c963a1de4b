import type { Bus } from "../../../mqtt/bus.ts";

/** More than one for every tile of a large floor. Past this, someone is inventing them. */
export const MAX_ALERTS = 5000;

export interface Alert {
  readonly agent: string;
  readonly id: string;
  readonly text: string;
}

export function keyOf({ agent, id }: Pick<Alert, "agent" | "id">): string {
  return `${agent}/${id}`;
}

/** The site's alerts, as the broker has them. */
export class StandingAlerts {
  readonly #alerts = new Map<string, Alert>();
  #list: Alert[] | undefined;

  /** `raised` hears of each alert, however briefly it stands, and may hear of it more than once. */
  constructor(bus: Bus, raised?: (alert: Alert) => void) {
    bus.watchPresence((sighting) => {
      if (!("alert" in sighting)) return;
      const { agent, alert: id, text } = sighting;
      const key = keyOf({ agent, id });
      this.#list = undefined;
      if (text === undefined) this.#alerts.delete(key);
      else if (this.#alerts.size < MAX_ALERTS || this.#alerts.has(key)) {
        this.#alerts.set(key, { agent, id, text });
        raised?.({ agent, id, text });
      }
    });
    // Nobody would tell us of an alert that ends meanwhile, and those that stand come again with the connection.
    bus.watchConnection((online) => {
      if (!online) this.#alerts.clear();
      this.#list = undefined;
    });
  }

  has(alert: Pick<Alert, "agent" | "id">): boolean {
    return this.#alerts.has(keyOf(alert));
  }

  /** Oldest first. It is the same list until something changes. */
  list(): readonly Alert[] {
    this.#list ??= [...this.#alerts.values()];
    return this.#list;
  }
}
