import { clamp } from "../../core/arithmetic.ts";
import type { Vector } from "../../core/vector.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Origin } from "../../mqtt/bus.ts";
import { AIM_REQUEST_LASTS_MS, type AimRequest } from "../../mqtt/topics/aiming.ts";

/** A target is taken to keep its course for no longer than this after its asker last spoke. */
const MAX_GUESS_S = 0.4;

/** One agent's request for a head. */
export interface Claim<W extends AimRequest> {
  /** `agent/id`. */
  readonly key: string;
  readonly request: W;
  /** When the target was where the request says, in site time. */
  readonly t_ms: number;
}

/** What every agent wants now. Each list replaces its sender's last one, and lapses if its sender goes quiet. */
export class AimRequests<W extends AimRequest> {
  readonly #lists = new Map<string, { claims: Claim<W>[]; until_ms: number }>();

  constructor(private readonly context: Pick<AgentContext, "clock">) {}

  hear(requests: readonly W[], { agent, t_ms }: Origin): void {
    const byKey = new Map(requests.map((request) => [`${agent}/${request.id}`, request]));
    const claims = Array.from(byKey, ([key, request]) => ({ key, request, t_ms }));
    this.#lists.set(agent, { claims, until_ms: this.context.clock.now_ms() + AIM_REQUEST_LASTS_MS });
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
export function predictPlace({ request, t_ms }: Claim<AimRequest>, now_ms: number, lead_s: number): Vector {
  const ahead_s = lead_s + clamp((now_ms - t_ms) / 1000, 0, MAX_GUESS_S);
  return [
    request.x_m + ahead_s * (request.vx_m_s ?? 0),
    request.y_m + ahead_s * (request.vy_m_s ?? 0),
    request.z_m ?? 0,
  ];
}
