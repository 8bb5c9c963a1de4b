import { InputError } from "../../../core/errors.ts";
import { logFor, type LogSink } from "../../../core/log.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { openClient } from "../../../mqtt/client.ts";
import { LocalBroker } from "../../../mqtt/local_broker.ts";
import { topicName } from "../../../mqtt/topic.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import type { Connect, Message } from "../../../mqtt/transport.ts";
import { startHost } from "../../operations/host.ts";
import type { Site } from "../../site/site.ts";
import { type Entry, nanosecondsOf } from "../address.ts";
import { chooser } from "../listening.ts";
import type { Recording, Span } from "../recording.ts";
import { BehaviourSummary } from "./behaviour_summary.ts";
import { Comparison } from "./comparison.ts";
import { Feeder } from "./feeder.ts";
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
  readonly recorded: BehaviourSummary;
  readonly rerun: BehaviourSummary;
}

/** Feeds what a recording's brain heard to the site's brain, in virtual time, and compares what the two said. */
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
  const recorded = new BehaviourSummary();
  const again = new BehaviourSummary();
  const now_s = (): number => clock.now_ms() / 1000;
  const sink = options.sink(now_s);
  // What was not recorded cannot be compared.
  const addressOf = chooser(site.name, {});
  const comparable = chooser(site.name, recording.about);
  let isOver = false;

  const broker = new LocalBroker(clock, (message) => {
    if (!isOver) tap?.(message, clock.now_ms());
  });
  const now_ns = (): bigint => start_ns + nanosecondsOf(clock.now_ms());
  const feeder = new Feeder(broker, site.name, brain, now_ns);
  const connect = overhearing(broker, feeder, {
    outputOf({ topic, payload }) {
      const address = addressOf(topic);
      return !isOver && address && roleOf(address, brain) === "output"
        ? { address, payload, at_ns: now_ns() }
        : undefined;
    },
    heard(entry, topic) {
      again.hear(entry, now_s());
      if (comparable(topic)) comparison.add("rerun", entry);
    },
  });

  const keeper = { id: site.timekeeper, site, connect, clock, log: logFor(site.timekeeper, sink) };
  await using _keeper = brain.has(site.timekeeper) ? undefined : openClient(keeper);
  const timedSite = withRecordedHours(site, brain, comparable);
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
    await feed(instant, Number(instant[0].at_ns - now_ns()) / 1e6, feeder, clock);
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
  return { simulated_s: now_s(), inputs: feeder.inputs, comparison, recorded, rerun: again };
}

interface Listener {
  /** The entry for a message, if it is one of the brain's outputs. */
  outputOf(message: Message): Entry | undefined;
  heard(entry: Entry, topic: string): void;
}

/** Connects to the broker so that each output of the brain is overheard, and falls into its place among the inputs. */
function overhearing(broker: LocalBroker, feeder: Feeder, listener: Listener): Connect {
  return (client, events) => {
    const transport = broker.connect(client, events);
    const publish: typeof transport.publish = (message, acknowledged) => {
      const entry = listener.outputOf(message);
      if (entry === undefined) return transport.publish(message, acknowledged);
      feeder.sendReady();
      transport.publish(message, acknowledged);
      listener.heard(entry, message.topic);
      feeder.heard(entry);
    };
    return { ...transport, publish };
  };
}

/** Moves the clock on to an instant, and sends its inputs, even those whose outputs before them never came. */
async function feed(instant: Entry[], delay_ms: number, feeder: Feeder, clock: VirtualClock): Promise<void> {
  feeder.expect(instant);
  clock.after(delay_ms, () => feeder.sendReady());
  await clock.advance(delay_ms);
  if (!feeder.isWaiting) return;
  feeder.sendRest();
  await clock.advance(0);
}

/** A brain would wait for ever for opening hours that the recording leaves out, so then it ignores them. */
function withRecordedHours(site: Site, brain: ReadonlySet<string>, comparable: (topic: string) => unknown): Site {
  const lacksHours = site.agents.some(({ id, kind }) =>
    kind.kind === OPENING.owner && !comparable(topicName(site.name, id, OPENING.channel))
  );
  return lacksHours ? { ...site, ignoringHours: [...brain] } : site;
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
