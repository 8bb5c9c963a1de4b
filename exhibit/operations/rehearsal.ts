import { createHash } from "node:crypto";
import type { LogSink } from "../../core/log.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { LocalBroker } from "../../mqtt/local_broker.ts";
import { decode, Malformed } from "../../mqtt/payload.ts";
import { MODE, type Mode } from "../../mqtt/topics/room.ts";
import type { Message } from "../../mqtt/transport.ts";
import type { Site } from "../site/site.ts";
import { startHost } from "./host.ts";

export interface RehearsalOptions {
  readonly duration_s: number;
  readonly seed: number | string;
  /** In milliseconds since 1970. Default: a fixed morning. */
  readonly start_ms?: number;
  /** Given the time of the rehearsal, returns where its log lines go. */
  readonly sink: (now_s: () => number) => LogSink;
  readonly progress?: (simulated_s: number) => void;
  /** Hears every message, and how far into the rehearsal it is; but not the agents' goodbyes at the end. */
  readonly tap?: (message: Message, at_ms: number) => void;
  /** Ends it early. */
  readonly signal?: AbortSignal;
}

export interface RehearsalResult {
  readonly simulated_s: number;
  readonly timeline: { readonly mode: Mode; readonly start_s: number }[];
  readonly messages: number;
  /** SHA-256 over the topic and payload of every message, in order. */
  readonly digest: string;
}

const STRIDE_S = 5;

/** Runs all of a site's agents in virtual time. Any agent's error ends it. */
export async function rehearse(site: Site, options: RehearsalOptions): Promise<RehearsalResult> {
  const { duration_s, seed, start_ms, progress, signal } = options;
  const clock = new VirtualClock({ start_ms });
  const now_s = (): number => clock.now_ms() / 1000;
  const hash = createHash("sha256");
  const timeline: RehearsalResult["timeline"] = [];
  let messages = 0;
  let listener = options.tap;
  const tap = (message: Message): void => {
    const { topic, payload } = message;
    listener?.(message, clock.now_ms());
    messages++;
    hash.update(`${topic} ${payload.length} `).update(payload);
    const state = topic.endsWith(`/${MODE.channel}`) ? decode(MODE, payload) : undefined;
    if (state === undefined || state instanceof Malformed || state.value.mode === timeline.at(-1)?.mode) return;
    timeline.push({ mode: state.value.mode, start_s: now_s() });
  };

  const { connect } = new LocalBroker(clock, tap);
  await using host = await startHost({ site, connect, clock, seed, sink: options.sink(now_s), isFatal: () => true });
  let crash: { error: unknown } | undefined;
  host.failed.then((error) => crash = { error });
  for (let done_s = 0; done_s < duration_s && !signal?.aborted; done_s += STRIDE_S) {
    await clock.advance(1000 * Math.min(STRIDE_S, duration_s - done_s));
    if (crash) throw crash.error;
    progress?.(now_s());
  }
  listener = undefined;
  return { simulated_s: now_s(), timeline, messages, digest: hash.copy().digest("hex") };
}
