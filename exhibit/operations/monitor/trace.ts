import { type Contract, contractOf, isAlert, isCommand, isPresence } from "./contract.ts";
import type { History } from "./history.ts";
import { Pace } from "./pace.ts";
import type { Reading } from "./reading.ts";
import { Sequence } from "./sequence.ts";

/** The weight of the newest message in the mean latency. */
const SMOOTHING = 0.2;

/** All that is known of one topic. Its times are on the monotonic clock. */
export class Trace {
  readonly contract: Contract | undefined;
  readonly isCommand: boolean;
  readonly isAlert: boolean;
  /** Whether its rhythm is all there is to say when it should speak. */
  readonly isUndeclared: boolean;
  messages = 0;
  /** When the topic was last heard. For a retained message, that is when its stamp says that it was sent. */
  heard_ms: number | undefined;
  /** Whether the broker is known to hold a message for it. */
  retained = false;
  /** It must be there and, if this is finite, must never be quiet for longer. */
  expected_ms: number | undefined;
  latency_ms: number | undefined;
  fault: { cause: string; count: number; at_ms: number; isNewest: boolean } | undefined;
  pace = new Pace();
  sequence: Sequence | undefined;

  constructor(readonly topic: string, readonly history: History) {
    this.contract = contractOf(topic);
    this.isCommand = isCommand(topic);
    this.isAlert = isAlert(topic);
    this.isUndeclared = !this.contract && !this.isCommand && !this.isAlert && !isPresence(topic);
  }

  /** Whether it has nothing to show: it has not spoken, or its last word was empty. */
  get isBlank(): boolean {
    return !this.history.newest?.size;
  }

  heard({ content, seq, t_ms, fault }: Reading, retained: boolean, now_ms: number, site_ms: number): void {
    this.messages++;
    if (fault) this.fault = { cause: fault, count: (this.fault?.count ?? 0) + 1, at_ms: now_ms, isNewest: true };
    else if (this.fault) this.fault.isNewest = false;
    if (retained) {
      this.retained = true;
      this.heard_ms = t_ms === undefined ? this.heard_ms ?? now_ms : now_ms - Math.max(0, site_ms - t_ms);
      return;
    }
    this.heard_ms = now_ms;
    if (content.form === "empty" && (this.retained || this.contract)) {
      this.retained = false;
      this.fault = undefined;
      this.pace = new Pace();
      return;
    }
    this.pace.heard(now_ms);
    if (t_ms !== undefined) {
      this.latency_ms ??= site_ms - t_ms;
      this.latency_ms += SMOOTHING * (site_ms - t_ms - this.latency_ms);
    }
    if (seq !== undefined) {
      this.sequence ??= new Sequence();
      this.sequence.heard(seq, t_ms, now_ms);
    } else if (this.contract?.declared.kind === "stream" && !fault) {
      this.sequence?.interrupted(now_ms);
    }
  }
}
