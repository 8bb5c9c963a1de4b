import { deviceId, stateMessage } from "../../../mqtt/presence.ts";
import { MIN_PATIENCE_MS, patienceFor } from "./expectations.ts";
import { ageText, type Flag, FLAGS, spanText } from "./figures.ts";
import { visible } from "./text.ts";
import type { Trace } from "./trace.ts";
import type { Tree } from "./tree.ts";

/** Something wrong with a topic. */
export interface Finding {
  readonly flag: Flag;
  readonly trace: Trace;
  /** In safe words. They are made only when wanted, since ten thousand topics can fall silent at once. */
  text(): string;
}

export interface Moment {
  readonly now_ms: number;
  /** Since when the monitor has been listening without a break. */
  readonly since_ms: number;
  readonly tree: Tree;
}

/** A bad message among good ones stays flagged for long enough to be read. */
const FAULT_SHOWN_MS = 60_000;
/** A state that speaks only when it changes is flagged as missing after this long. */
const FIRST_WORD_MS = 3000;
const MAX_ALERT = 600;
const decoder = new TextDecoder();

/** All that is wrong now, by flag, and then in the order in which the topics became known. */
export function diagnose(traces: readonly Trace[], moment: Moment): Finding[] {
  const findings: Finding[] = [];
  const speakers = soleSpeakers(traces, moment);
  for (const trace of traces) {
    const flag = (flag: Flag, text: () => string): number => findings.push({ flag, trace, text });
    const { fault } = trace;
    if (isSilent(trace, moment)) flag("silent", () => silence(trace, moment));
    const rivals = speakers.get(trace) ?? [];
    if (trace.sequence?.isContested(moment.now_ms)) {
      flag("two-senders", () => "Two programs are sending on it: their counts take turns. Stop one of them.");
    } else if (rivals.length > 1) {
      const names = (): string => visible(rivals.map(({ contract }) => contract!.agent).join(" and "), 200);
      flag("two-senders", () => `${names()} are each sending this output, which follows whoever spoke last. Keep one.`);
    }
    if (trace.isCommand && trace.retained) {
      flag("retained-command", () => "A command is retained here, and goes to whoever subscribes next. Clear it.");
    }
    if (fault && ((fault.isNewest && trace.retained) || moment.now_ms - fault.at_ms < FAULT_SHOWN_MS)) {
      flag("schema", () => `${fault.count} of ${trace.messages} did not fit the topic: ${visible(fault.cause, 200)}`);
    }
    if (trace.isAlert && trace.retained) flag("alert", () => newestText(trace, MAX_ALERT));
  }
  return findings.sort((a, b) => FLAGS.indexOf(a.flag) - FLAGS.indexOf(b.flag));
}

/** The longest that it may be quiet: as expected, as declared, or by its own rhythm. */
function patienceOf({ expected_ms, contract, isBlank, isUndeclared, pace }: Trace): number {
  const declared_ms = isBlank ? undefined : contract?.declared.period_ms;
  return expected_ms ?? patienceFor(declared_ms ?? (isUndeclared ? pace.rhythm_ms : undefined) ?? Infinity);
}

function isSilent(trace: Trace, { now_ms, since_ms }: Moment): boolean {
  const patience_ms = patienceOf(trace);
  if (trace.expected_ms === Infinity) return trace.isBlank && now_ms - since_ms > FIRST_WORD_MS;
  // A stamp's age depends on the sender's clock, so a retained message alone never condemns a topic at once.
  return now_ms - Math.max(trace.heard_ms ?? since_ms, since_ms) > patience_ms;
}

function silence(trace: Trace, { now_ms, tree }: Moment): string {
  const { heard_ms, contract, expected_ms } = trace;
  const fact = heard_ms === undefined ? "Never heard." : `Nothing for ${ageText(now_ms - heard_ms)}.`;
  const rule = expected_ms === Infinity
    ? "Its agent should keep a state here."
    : expected_ms === undefined && trace.isUndeclared
    ? "It had been speaking regularly."
    : `It should speak within ${spanText(patienceOf(trace))}.`;
  const presence = contract && tree.at(stateMessage(deviceId(contract.site, contract.agent), "lost").topic)?.trace;
  return `${fact} ${rule}${presence && !presence.isBlank ? ` Its agent's state is ${newestText(presence, 20)}.` : ""}`;
}

/** For each topic that is speaking on an output that only one agent may send: all who are, on its site. */
function soleSpeakers(traces: readonly Trace[], { now_ms }: Moment): Map<Trace, Trace[]> {
  const speaking = traces.filter(({ contract, heard_ms = -Infinity, pace }) =>
    contract?.declared.sole && now_ms - heard_ms < MIN_PATIENCE_MS && pace.rate_hz(now_ms) > 0
  );
  const outputs = Map.groupBy(speaking, ({ contract }) => `${contract!.site}/${contract!.declared.channel}`);
  return new Map([...outputs.values()].flatMap((group) => group.map((trace) => [trace, group] as const)));
}

function newestText({ history: { newest } }: Trace, longest: number): string {
  return visible(decoder.decode(newest?.bytes.subarray(0, 4 * longest + 1)), longest);
}
