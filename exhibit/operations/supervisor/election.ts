import type { Lead, Seniority } from "../../../mqtt/topics/hosts.ts";

export const LEAD_PERIOD_MS = 200;
/**
 * How many of its own messages a host must hear back, with none from a leader in between, before it takes over: from a
 * leader that has fallen silent; when it was the last to lead; and otherwise, when the other may still be connecting.
 * Counting these, and not the time, keeps a frozen broker from looking like a dead leader.
 */
const PATIENCE = { silent: 6, own: 3, unheard: 40 };

export interface ElectionState {
  /** The epoch of the newest checkpoints that it holds. */
  readonly term: number;
  /** It made them itself. */
  readonly led: boolean;
  /** For how long the agents have run, on either host, to make them. */
  readonly led_s?: number;
  /** How it stood before it took the lead without the other's latest files, until it has taken those in. */
  readonly origin?: { readonly term: number; readonly led: boolean };
}

/** Decides whether this host, of a brain and its standby, runs the agents. */
export class Election {
  leading = false;
  /** This host is in safe mode, and lets the other go first. */
  resting = false;
  #state: ElectionState;
  #highest: number;
  #rival: Lead | undefined;
  #unanswered = 0;

  /** The `primary` is the host that the site file gives the agents to. It wins a tie. */
  constructor(private readonly primary: boolean, state: ElectionState = { term: 0, led: primary }) {
    this.#state = state;
    this.#highest = state.term;
  }

  get term(): number {
    return this.#state.term;
  }

  /** What decides between files that both hosts have changed. */
  get seniority(): Seniority {
    const { term, led } = this.#state.origin ?? this.#state;
    return { term, led, led_s: this.#state.led_s ?? 0 };
  }

  /** Whether it has led on files that the other may have newer ones of. */
  get isUnmet(): boolean {
    return this.#state.origin !== undefined;
  }

  /** The other's epoch, while it is heard to lead. */
  get following(): number | undefined {
    return !this.leading && this.#rival?.leading && this.#unanswered < PATIENCE.silent ? this.#rival.term : undefined;
  }

  /** What was heard before a connection broke says nothing of who is on the next. */
  reconnected(): void {
    this.#rival = undefined;
    this.#unanswered = 0;
  }

  heardRival(rival: Lead): void {
    this.#rival = rival;
    this.#highest = Math.max(this.#highest, rival.term);
    if (rival.leading) this.#unanswered = 0;
    if (this.leading && rival.leading && this.#isOutranked(rival)) {
      this.leading = false;
      this.#state = { ...this.#state, led: false };
    }
  }

  heardSelf(): void {
    if (this.leading) return;
    this.#unanswered++;
    if (this.#unanswered < this.#patience()) return;
    const { term, led, led_s, origin } = this.#state;
    const isSuccessor = this.#rival?.leading && this.#rival.term === term && !led;
    this.#highest++;
    this.leading = true;
    this.#state = {
      term: this.#highest,
      led: true,
      led_s,
      origin: origin ?? (isSuccessor ? undefined : { term, led }),
    };
  }

  /** Adds to the time for which it has led, if it does. */
  count(led_s: number): void {
    if (this.leading) this.#state = { ...this.#state, led_s: this.seniority.led_s + led_s };
  }

  /** It now holds all the checkpoints of the leader with this epoch. */
  mirrored(term: number, led_s?: number): void {
    if (!this.leading) this.#state = { term, led: false, led_s };
  }

  /** It leads, and has taken in all that only the other had. */
  gathered(led_s: number): void {
    this.#state = { term: this.term, led: true, led_s: Math.max(led_s, this.seniority.led_s) };
  }

  save(): ElectionState {
    return this.#state;
  }

  #patience(): number {
    const rival = this.#rival;
    if (rival === undefined) return this.#state.led && !this.resting ? PATIENCE.own : PATIENCE.unheard;
    if (rival.leading) return PATIENCE.silent;
    const goesFirst = this.resting === Boolean(rival.resting) ? !this.#isOutranked(rival) : !this.resting;
    return goesFirst ? PATIENCE.own : PATIENCE.unheard;
  }

  /** Of two with the same epoch, one that made the checkpoints has newer ones than one that copied them. */
  #isOutranked({ term, leading }: Lead): boolean {
    return term !== this.term ? term > this.term : leading ? !this.primary : !this.#state.led;
  }
}
