import type { PresenceState } from "../../../mqtt/presence.ts";
import type { Payload } from "../../../mqtt/topic.ts";
import { supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { HEALTH, HEALTH_PERIOD_MS } from "../../../mqtt/topics/system.ts";
import type { HostContext } from "../../site/site.ts";

const SILENT_AFTER_MS = 3 * HEALTH_PERIOD_MS;
/** Agents that the site file does not name. Past this, someone is inventing them. */
const MAX_STRANGERS = 200;

/** Homie's states, and three that only an onlooker can tell. `unknown` is for when the broker is out of reach. */
export type Standing = PresenceState | "unseen" | "silent" | "unknown";

export interface AgentReport {
  readonly id: string;
  readonly kind?: string;
  readonly host?: string;
  /** Whether the site file names it, or its host if it is a supervisor. */
  readonly expected: boolean;
  readonly standing: Standing;
  /** Only while it is current. */
  readonly health?: Payload<typeof HEALTH>;
  /** Since its last health report, once that is out of date. */
  readonly silent_s?: number;
}

interface Entry {
  /** What the site file says of it. */
  readonly planned?: { readonly kind: string; readonly host: string };
  said?: { readonly state: PresenceState; readonly heard_ms: number };
  last?: { readonly health: Payload<typeof HEALTH>; readonly t_ms: number; readonly heard_ms: number };
}

/** How each agent stands: those that the site file names, and any other that appears. */
export class Roster {
  readonly #context: HostContext;
  readonly #entries: Map<string, Entry>;

  constructor(context: HostContext) {
    this.#context = context;
    const { bus, clock, time, site } = context;
    this.#entries = new Map(site.agents.map(({ id, host, kind: { kind } }) => [id, { planned: { kind, host } }]));
    // Where one process runs the whole site, there are no supervisors.
    for (const { name: host } of context.selfContained ? [] : site.hosts) {
      this.#entries.set(supervisorOf(host), { planned: { kind: "host", host } });
    }
    bus.watchPresence((sighting) => {
      if ("state" in sighting) this.#entry(sighting.agent).said = { state: sighting.state, heard_ms: clock.now_ms() };
    });
    let joined_ms = clock.now_ms();
    bus.watchConnection(() => joined_ms = clock.now_ms());
    bus.subscribe(HEALTH, (health, { agent, t_ms }) => {
      const entry = this.#entry(agent);
      if (t_ms === entry.last?.t_ms) return;
      // What comes with a new connection was retained, and may be days old. Later, the sender's clock is not trusted.
      const retained = entry.last === undefined || entry.last.heard_ms < joined_ms;
      const age_ms = retained && clock.now_ms() - joined_ms < HEALTH_PERIOD_MS ? Math.max(0, time.now_ms() - t_ms) : 0;
      entry.last = { health, t_ms, heard_ms: clock.now_ms() - age_ms };
    });
  }

  /** Whether the agent is known not to be working. A program that reports no presence is not. */
  isDown(id: string): boolean {
    const entry = this.#entries.get(id);
    return entry !== undefined && ["lost", "disconnected", "silent"].includes(this.#standing(entry));
  }

  reports(): AgentReport[] {
    // A recording lacks whoever did not run: a rehearsal has no console and no supervisors.
    const isListed = (entry: Entry): boolean => !this.#context.site.isReplay || this.#standing(entry) !== "unseen";
    return [...this.#entries].filter(([, entry]) => isListed(entry)).map(([id, entry]) => {
      const { planned, last } = entry;
      const standing = this.#standing(entry);
      const known = { id, standing, expected: planned !== undefined };
      const place = { kind: planned?.kind ?? last?.health.kind, host: planned?.host ?? last?.health.host };
      if (standing === "ready") return { ...known, ...place, health: last?.health };
      return { ...known, ...place, silent_s: last && Math.round(this.#quiet_ms(last) / 1000) };
    });
  }

  #standing({ said, last }: Entry): Standing {
    if (!this.#context.bus.online) return "unknown";
    // A broker may deliver a retained state, or a will, after the state that replaced it. Later reports disprove it.
    const disproved = said && last && last.heard_ms - said.heard_ms > HEALTH_PERIOD_MS / 2;
    if (said && said.state !== "ready" && !disproved) return said.state;
    if (last === undefined) return said === undefined ? "unseen" : "silent";
    return this.#quiet_ms(last) > SILENT_AFTER_MS ? "silent" : "ready";
  }

  #quiet_ms({ heard_ms }: { heard_ms: number }): number {
    return this.#context.clock.now_ms() - heard_ms;
  }

  #entry(id: string): Entry {
    const entry = this.#entries.get(id) ?? {};
    if (this.#entries.size < this.#context.site.agents.length + MAX_STRANGERS) this.#entries.set(id, entry);
    return entry;
  }
}
