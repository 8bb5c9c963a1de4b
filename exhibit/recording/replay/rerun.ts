import { InputError } from "../../../core/errors.ts";
import { logFor, type LogSink } from "../../../core/log.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { openClient } from "../../../mqtt/client.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { topicName } from "../../../mqtt/topic.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import type { Connect, Message } from "../../../mqtt/transport.ts";
import { startHost } from "../../operations/host.ts";
import { type Entry, nanosecondsOf } from "../address.ts";
import { chooser } from "../listening.ts";
import type { Recording, Span } from "../recording.ts";
import type { Site } from "../../site/site.ts";
import { Comparison } from "./comparison.ts";
import { Conduct } from "./conduct.ts";
import { brainOf, roleOf } from "./roles.ts";

export interface RerunOptions extends Required<Span> {
  readonly seed: number;
  /** A state folder that it may write in. */
  readonly state?: string;
  readonly sink: (now_s: () => number) => LogSink;
  /** Hears the inputs and the new outputs, and how far into the run they are. */
  readonly tap?: (message: Message, at_ms: number) => void;
  readonly progress?: (share: number) => void;
  readonly signal?: AbortSignal;
}

export interface Rerun {
  readonly simulated_s: number;
  readonly inputs: number;
  readonly comparison: Comparison;
  readonly recorded: Conduct;
  readonly rerun: Conduct;
}

/**
 * Feeds what a recording's brain heard to the site's brain, in virtual time, and compares what the two said.
 *
 * In a rehearsal many messages share an instant, and their order matters. So each input is sent as soon as the outputs
 * that were recorded before it have been made again, or else when the instant has nothing more to give.
 */
export async function rerun(recording: Recording, site: Site, options: RerunOptions): Promise<Rerun> {
  const { from_ms, to_ms, seed, state, tap, signal } = options;
  const agents = brainOf(site);
  if (agents.length === 0) {
    throw new InputError(`the site ${site.name} has no brain agents to run the recording through`);
  }
  const brain = new Set(agents.map(({ id }) => id));
  const clock = new VirtualClock({ start_ms: from_ms });
  const start_ns = nanosecondsOf(from_ms);
  const comparison = new Comparison(start_ns);
  const recorded = new Conduct();
  const again = new Conduct();
  const now_s = (): number => clock.now_ms() / 1000;
  const sink = options.sink(now_s);
  // What was not recorded cannot be compared.
  const addressOf = chooser(site.name, {});
  const comparable = chooser(site.name, recording.about);
  let inputs = 0;
  let isOver = false;

  const broker = new LocalBroker(clock, (message) => isOver || tap?.(message, clock.now_ms()));
  const feed = broker.connect({ id: "recording" }, { up() {}, down() {}, message() {} });
  /** What is left of the present instant, last first. */
  let due: Entry[] = [];
  const send = ({ address, payload }: Entry): void => {
    if (roleOf(address, brain) !== "input") return;
    const topic = topicName(site.name, address.agent, address.channel) + (address.detail ? `/${address.detail}` : "");
    inputs++;
    feed.publish({ topic, payload, qos: 0, retain: address.isRetained });
  };
  const sendReady = (): void => {
    while (due.length > 0 && isNow(due.at(-1)!) && roleOf(due.at(-1)!.address, brain) === "input") send(due.pop()!);
  };
  const now_ns = (): bigint => start_ns + nanosecondsOf(clock.now_ms());
  const isNow = ({ at_ns }: Entry): boolean => at_ns === now_ns();
  const connect: Connect = (client, events) => {
    const transport = broker.connect(client, events);
    const publish: typeof transport.publish = (message, acknowledged) => {
      const address = addressOf(message.topic);
      if (isOver || !address || roleOf(address, brain) !== "output") return transport.publish(message, acknowledged);
      sendReady();
      transport.publish(message, acknowledged);
      const entry = { address, payload: message.payload, at_ns: now_ns() };
      again.hear(entry, now_s());
      if (comparable(message.topic)) comparison.add("rerun", entry);
      const awaited = due.at(-1);
      if (awaited?.address.agent === address.agent && awaited.address.channel === address.channel && isNow(awaited)) {
        due.pop();
      }
      sendReady();
    };
    return { ...transport, publish };
  };

  const keeper = { id: site.timekeeper, site, connect, clock, log: logFor(site.timekeeper, sink) };
  await using _keeper = brain.has(site.timekeeper) ? undefined : openClient(keeper);
  // The brain would wait for ever for opening hours that the recording leaves out.
  const lacksHours = site.agents.some(({ id, kind }) =>
    kind.kind === OPENING.owner && !comparable(topicName(site.name, id, OPENING.channel))
  );
  const timedSite = lacksHours ? { ...site, ignoringHours: [...brain] } : site;
  await using host = await startHost({
    site: timedSite,
    agents,
    connect,
    clock,
    seed,
    sink,
    state,
    isFatal: () => true,
  });
  let crash: { error: unknown } | undefined;
  host.failed.then((error) => crash = { error });

  for (const instant of instantsOf(recording, options, brain)) {
    if (signal?.aborted) break;
    const delay_ms = Number(instant[0].at_ns - now_ns()) / 1e6;
    due = instant.toReversed();
    clock.after(delay_ms, sendReady);
    await clock.advance(delay_ms);
    if (due.length > 0) {
      due.splice(0).reverse().forEach(send);
      await clock.advance(0);
    }
    if (crash) throw crash.error;
    for (const entry of instant.filter(({ address }) => roleOf(address, brain) === "output")) {
      recorded.hear(entry, now_s());
      comparison.add("recorded", entry);
    }
    options.progress?.(clock.now_ms() / (to_ms - from_ms));
  }
  isOver = true;
  // A cut can fall within the last instant.
  if (recording.damage.size === 0) comparison.settle();
  return { simulated_s: now_s(), inputs, comparison, recorded, rerun: again };
}

function* instantsOf(recording: Recording, span: Span, brain: ReadonlySet<string>): Generator<Entry[]> {
  let instant: Entry[] = [];
  for (const entry of recording.entries(span)) {
    if (roleOf(entry.address, brain) === undefined) continue;
    if (instant.length > 0 && entry.at_ns !== instant[0].at_ns) {
      yield instant;
      instant = [];
    }
    instant.push(entry);
  }
  if (instant.length > 0) yield instant;
}
