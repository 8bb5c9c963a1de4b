import { clamp } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Origin } from "../../mqtt/bus.ts";
import { type Wish, WISHES_LAST_MS } from "../../mqtt/topics/aiming.ts";

/** A target is taken to keep its course for no longer than this after its asker last spoke. */
const LONGEST_GUESS_S = 0.4;

/** One agent's wish for a head. */
export interface Claim<W extends Wish> {
  /** `agent/id`. */
  readonly key: string;
  readonly wish: W;
  /** When the target was where the wish says, in site time. */
  readonly t_ms: number;
}

/** What every agent wants now. Each list replaces its sender's last one, and lapses if its sender goes quiet. */
export class Wishes<W extends Wish> {
  readonly #lists = new Map<string, { claims: Claim<W>[]; until_ms: number }>();

  constructor(private readonly context: Pick<AgentContext, "clock">) {}

  hear(wishes: readonly W[], { agent, t_ms }: Origin): void {
    const byKey = new Map(wishes.map((wish) => [`${agent}/${wish.id}`, wish]));
    const claims = Array.from(byKey, ([key, wish]) => ({ key, wish, t_ms }));
    this.#lists.set(agent, { claims, until_ms: this.context.clock.now_ms() + WISHES_LAST_MS });
  }

  current(): Claim<W>[] {
    const now_ms = this.context.clock.now_ms();
    const claims: Claim<W>[] = [];
    for (const [agent, list] of this.#lists) {
      if (now_ms < list.until_ms) claims.push(...list.claims);
      else this.#lists.delete(agent);
    }
    return claims;
  }
}

/** Where a claim's target will be `lead_s` after the site time `now_ms`. */
export function foresee({ wish, t_ms }: Claim<Wish>, now_ms: number, lead_s: number): Vector {
  const ahead_s = lead_s + clamp((now_ms - t_ms) / 1000, 0, LONGEST_GUESS_S);
  return [wish.x_m + ahead_s * (wish.vx_m_s ?? 0), wish.y_m + ahead_s * (wish.vy_m_s ?? 0), wish.z_m ?? 0];
}
