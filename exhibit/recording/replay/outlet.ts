import type { Clock } from "../../../core/clock.ts";
import { deviceId } from "../../../mqtt/presence.ts";
import type { Session } from "../../../mqtt/session.ts";
import type { SiteTime } from "../../../mqtt/site_time.ts";
import { topicName } from "../../../mqtt/topic.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { ACTIVITY } from "../../../mqtt/topics/network.ts";
import { HEALTH, HEALTH_PERIOD_MS } from "../../../mqtt/topics/system.ts";
import { type Address, type Entry, isHomie, millisecondsOf } from "../address.ts";
import { restamped } from "./restamp.ts";

/** The most frames of one stream in one turn of the player. Agents refuse more than 2,000 a second. */
const MAX_FRAMES = 5;
/** How long a stream's last frame stands, in the recording's time, and how often it is sent again. */
const FRAME = { stands_ms: 1500, every_ms: 200 };
const REPORT = { stands_ms: 2 * HEALTH_PERIOD_MS, every_ms: HEALTH_PERIOD_MS };
/** Each of their frames adds to the ones before. */
const CUMULATIVE: readonly string[] = [NOTES.channel, ACTIVITY.channel];

export interface OutletOptions {
  /** The site's name in the topics. */
  readonly name: string;
  admits(address: Address): boolean;
  /** Repeats the last frames while none come, or a paused room would look like a dead one. */
  readonly holds: boolean;
}

/** Publishes a player's messages as if their senders were running now. It never sends a command. */
export class Outlet {
  sent = 0;
  readonly #retained = new Set<string>();
  readonly #held = new Map<string, { entry: Entry; sent_ms: number }>();

  constructor(
    private readonly options: OutletOptions,
    private readonly parts: { session: Session; clock: Clock; time: SiteTime },
  ) {}

  hear(entries: readonly Entry[], at_ms: number, speed: number): void {
    const now_ms = this.parts.clock.now_ms();
    const site_ms = this.parts.time.now_ms();
    for (const entry of newest(entries, MAX_FRAMES)) this.#send(entry, (t_ms) => site_ms + (t_ms - at_ms) / speed);
    for (const [topic, { entry, sent_ms }] of this.#held) {
      const { stands_ms, every_ms } = entry.address.declared === HEALTH ? REPORT : FRAME;
      if (at_ms - millisecondsOf(entry.at_ns) > stands_ms) this.#held.delete(topic);
      else if (now_ms - sent_ms >= every_ms) this.#send(entry, () => site_ms);
    }
  }

  jumped(entries: readonly Entry[], at_ms: number): void {
    const lasting = entries.filter(({ address }) => address.isRetained || this.#isHeld(address));
    const latest = new Map(lasting.map((entry) => [this.#topicOf(entry.address), entry]));
    this.#held.clear();
    this.clear((topic) => !latest.has(topic));
    const site_ms = this.parts.time.now_ms();
    for (const entry of latest.values()) {
      this.#send(entry, (t_ms) => entry.address.isRetained ? site_ms + t_ms - at_ms : site_ms);
    }
  }

  /** Takes what it has left on the broker away. */
  clear(isOver: (topic: string) => boolean = () => true): void {
    for (const topic of [...this.#retained].filter(isOver)) {
      this.#retained.delete(topic);
      this.parts.session.retain(topic, new Uint8Array());
    }
  }

  #isHeld({ declared }: Address): boolean {
    if (!this.options.holds || declared === undefined) return false;
    return declared === HEALTH || (declared.kind === "stream" && !CUMULATIVE.includes(declared.channel));
  }

  #topicOf(address: Address): string {
    const { agent, channel, detail } = address;
    if (!isHomie(address)) return topicName(this.options.name, agent, channel);
    return `homie/5/${deviceId(this.options.name, agent)}/${channel}${detail ? `/${detail}` : ""}`;
  }

  #send(entry: Entry, moved: (t_ms: number) => number): void {
    const { address } = entry;
    const { session, clock } = this.parts;
    if (address.declared?.kind === "command" || !this.options.admits(address)) return;
    const topic = this.#topicOf(address);
    const payload = restamped(entry, moved);
    this.sent++;
    if (this.#isHeld(address)) this.#held.set(topic, { entry, sent_ms: clock.now_ms() });
    if (!address.isRetained) {
      return session.send({ topic, payload, qos: address.declared?.kind === "event" ? 1 : 0, retain: false });
    }
    this.#retained.add(topic);
    session.retain(topic, payload);
  }
}

/** Without the older frames of a stream that has more than `most`. */
function newest(entries: readonly Entry[], most: number): readonly Entry[] {
  if (entries.length <= most) return entries;
  const counts = new Map<string, number>();
  return entries.toReversed().filter(({ address: { topic, declared } }) =>
    declared?.kind !== "stream" || counts.set(topic, (counts.get(topic) ?? 0) + 1).get(topic)! <= most
  ).reverse();
}
