import type { Cancel } from "../core/clock.ts";
import type { Log } from "../core/log.ts";
import { redacted } from "../core/redaction.ts";
import { toJson } from "./payload.ts";
import type { Session } from "./session.ts";
import type { Message } from "./transport.ts";

/** Homie 5's words for how a device stands. */
const PRESENCE_STATES = ["init", "ready", "disconnected", "sleeping", "lost"] as const;
export type PresenceState = typeof PRESENCE_STATES[number];

/** Things that need a person. Raising or clearing twice is the same as once. */
export interface Alerts {
  /** `id` is in `[a-z0-9-]`. The text names the part, what visitors will notice and the remedy. */
  raise(id: string, text: string): void;
  clear(id: string): void;
}

/** A change in another agent. An alert without text has been cleared. */
export type Sighting =
  | { readonly agent: string; readonly state: PresenceState }
  | { readonly agent: string; readonly alert: string; readonly text?: string };

const PROPERTIES = {
  "uptime": { name: "Uptime", datatype: "integer", unit: "s" },
  "clock-offset": { name: "Clock ahead of site time", datatype: "float", unit: "ms" },
  "dropped": { name: "Messages dropped", datatype: "integer" },
};
/** Homie controllers read a description again only when this rises. Raise it when `PROPERTIES` changes. */
const DESCRIPTION_VERSION = 1;
const MAX_ALERT_BYTES = 2000;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** No id holds two hyphens in a row, so no two sites' agents get the same device id. */
export function deviceId(site: string, agent: string): string {
  return `${site}--${agent}`;
}

/** The message that says how a device stands. With `lost`, it is the agent's will. */
export function stateMessage(device: string, state: PresenceState): Message {
  return { topic: `homie/5/${device}/$state`, payload: encoder.encode(state), qos: 1, retain: true };
}

/** One agent as a Homie 5 device. */
export class Presence implements Alerts {
  readonly #session: Session;
  readonly #device: string;
  readonly #log: Log;
  readonly #alerts = new Map<string, string>();
  #state: PresenceState = "init";

  constructor(session: Session, log: Log, { site, agent, kind }: { site: string; agent: string; kind: string }) {
    this.#session = session;
    this.#log = log;
    const device = deviceId(site, agent);
    this.#device = device;
    session.retain(
      `homie/5/${device}/$description`,
      toJson({
        homie: "5.0",
        version: DESCRIPTION_VERSION,
        name: `${site} ${agent}`,
        type: `innervate-${kind}`,
        nodes: { health: { name: "Health", properties: PROPERTIES } },
      }),
    );
    // A description may be published only while the state is `init`.
    session.watch((phase) => session.send(stateMessage(device, phase === "restoring" ? "init" : this.#state)));
    // The broker may still hold alerts that ended while it was out of reach, or that an earlier run raised.
    session.listen(`homie/5/${device}/$alert/+`, 1, ({ topic, retain }) => {
      if (retain && !this.#alerts.has(topic.split("/")[4])) session.retain(topic, new Uint8Array());
    });
  }

  become(state: PresenceState): void {
    this.#state = state;
    this.#session.send(stateMessage(this.#device, state));
  }

  /** The last message of an agent that an error has ended. Whoever ran it does the logging. */
  crashed(text: string): void {
    this.#session.retain(`homie/5/${this.#device}/$alert/stopped`, encoder.encode(redacted(text)));
    this.become("lost");
  }

  set(property: keyof typeof PROPERTIES, value: number): void {
    this.#session.retain(`homie/5/${this.#device}/health/${property}`, encoder.encode(String(value)));
  }

  raise(id: string, text: string): void {
    if (this.#alerts.get(id) === text) return;
    this.#alerts.set(id, text);
    this.#log.warn(text);
    this.#session.retain(`homie/5/${this.#device}/$alert/${id}`, encoder.encode(redacted(text)));
  }

  clear(id: string): void {
    if (!this.#alerts.delete(id)) return;
    this.#log.info(`the alert ${id} has ended`);
    this.#session.retain(`homie/5/${this.#device}/$alert/${id}`, new Uint8Array());
  }
}

export function watchPresence(session: Session, site: string, listener: (sighting: Sighting) => void): Cancel {
  const prefix = deviceId(site, "");
  const hear = ({ topic, payload }: Message): void => {
    const [, , device, attribute, alert] = topic.split("/");
    if (!device.startsWith(prefix)) return;
    const agent = device.slice(prefix.length);
    const text = decoder.decode(payload.subarray(0, MAX_ALERT_BYTES));
    if (attribute === "$alert") return listener({ agent, alert, text: text || undefined });
    const state = PRESENCE_STATES.find((known) => known === text);
    if (state) listener({ agent, state });
  };
  // The second filter overlaps the one for this agent's own alerts, which is harmless: an alert heard twice is the same.
  const cancels = ["homie/5/+/$state", "homie/5/+/$alert/+"].map((filter) => session.listen(filter, 1, hear));
  return () => cancels.forEach((cancel) => cancel());
}
