import type { HostContext } from "../../site/site.ts";
import { type Absence, absences, isAway, subjectOf } from "./absences.ts";
import type { AgentReport } from "./roster.ts";
import type { Alert } from "./standing_alerts.ts";

const NO_BROKER: Absence = {
  id: "broker",
  text: "The watch cannot reach the broker. If no agent can, tiles show only their own reflexes and all else stops. " +
    "Check the broker's PC, and the network.",
};

/** Raises the alert of what has been away for long enough, and clears it when that is back. */
export class RollCall {
  readonly #raised = new Set<string>();
  #since_ms = new Map<string, number>();

  /** `before` are the watch's alerts that stood when it last ran. They stand until they are known to have ended. */
  constructor(private readonly context: HostContext, private readonly grace_ms: number, before: readonly Alert[]) {
    for (const alert of before) if (alert.id === NO_BROKER.id || subjectOf(alert.id)) this.#raise(alert);
  }

  call(reports: readonly AgentReport[], standing: readonly Alert[]): void {
    const { site, bus, clock, alerts } = this.context;
    const found = bus.online ? absences(site, reports, standing) : [NO_BROKER];
    this.#since_ms = new Map(found.map(({ id }) => [id, this.#since_ms.get(id) ?? clock.now_ms()]));
    for (const absence of found) {
      if (clock.now_ms() - this.#since_ms.get(absence.id)! >= this.grace_ms) this.#raise(absence);
    }
    if (!bus.online) return;
    for (const id of this.#raised) {
      if (reports.some((report) => report.expected && report.id === subjectOf(id) && isAway(report))) continue;
      this.#raised.delete(id);
      alerts.clear(id);
    }
  }

  /** An alert keeps its first wording, since an agent that fails again and again passes through every state. */
  #raise({ id, text }: Absence): void {
    if (!this.#raised.has(id)) this.context.alerts.raise(id, text);
    this.#raised.add(id);
  }
}
