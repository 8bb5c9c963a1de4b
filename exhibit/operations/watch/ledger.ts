import { z } from "zod";
import { type Alert, keyOf, MAX_ALERTS } from "./standing_alerts.ts";

/** An alert has ended once it has stayed away this long. Each relapse doubles that, so one that flaps is told once. */
const HOLD_S = { first: 60, longest: 3600 };
/** An alert that returns after this long is a new one, and no relapse. */
const REMEMBERED_S = 2 * 3600;

const line = z.object({
  agent: z.string(),
  id: z.string(),
  text: z.string(),
  standing: z.boolean(),
  hold_s: z.number(),
  /** For how long it has been known to be away. */
  away_s: z.number(),
});
export const ledgerState = z.array(line);
type Line = z.infer<typeof line>;

export interface Change extends Alert {
  readonly change: "raised" | "cleared";
}

/** Turns what is seen of alerts, with its repeats, gaps and flapping, into one raising and one clearing of each. */
export class Ledger {
  readonly #lines: Map<string, Line>;

  constructor(saved: readonly Line[], private readonly changed: (change: Change) => void) {
    this.#lines = new Map(saved.map((line) => [keyOf(line), { ...line, away_s: line.standing ? 0 : line.away_s }]));
  }

  get standing(): Alert[] {
    return this.save().filter(({ standing }) => standing).map(({ agent, id, text }) => ({ agent, id, text }));
  }

  see(alert: Alert): void {
    const known = this.#lines.get(keyOf(alert));
    if (known === undefined && this.#lines.size >= 2 * MAX_ALERTS) return;
    const hold_s = !known ? HOLD_S.first : Math.min(HOLD_S.longest, known.hold_s * (known.standing ? 1 : 2));
    this.#lines.set(keyOf(alert), { ...alert, standing: true, hold_s, away_s: 0 });
    if (!known?.standing) this.changed({ ...alert, change: "raised" });
  }

  step(elapsed_s: number, mayStand: (alert: Alert) => boolean): void {
    for (const [key, line] of this.#lines) {
      const { agent, id, text, standing, hold_s } = line;
      line.away_s = standing && mayStand(line) ? 0 : line.away_s + elapsed_s;
      if (!standing && line.away_s >= hold_s + REMEMBERED_S) this.#lines.delete(key);
      if (!standing || line.away_s < hold_s) continue;
      line.standing = false;
      this.changed({ agent, id, text, change: "cleared" });
    }
  }

  save(): Line[] {
    return [...this.#lines.values()];
  }
}
