import type { Lead } from "../../../mqtt/topics/hosts.ts";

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
}

/** Decides whether this host, of a brain and its standby, runs the agents. */
export class Election {
  leading = false;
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

  /** The other's epoch, while it is heard to lead. */
  get following(): number | undefined {
    return !this.leading && this.#rival?.leading && this.#unanswered < PATIENCE.silent ? this.#rival.term : undefined;
  }

  /** What was heard before a connection broke says nothing of who is on the next. */
  reconnected(): void {
    [this.#rival, this.#unanswered] = [undefined, 0];
  }

  heardRival(rival: Lead): void {
    this.#rival = rival;
    this.#highest = Math.max(this.#highest, rival.term);
    if (rival.leading) this.#unanswered = 0;
    if (this.leading && rival.leading && this.#isOutranked(rival)) {
      [this.leading, this.#state] = [false, { ...this.#state, led: false }];
    }
  }

  heardSelf(): void {
    const rival = this.#rival;
    const patience = rival?.leading
      ? PATIENCE.silent
      : (rival ? !this.#isOutranked(rival) : this.#state.led)
      ? PATIENCE.own
      : PATIENCE.unheard;
    if (this.leading || ++this.#unanswered < patience) return;
    [this.leading, this.#state] = [true, { term: ++this.#highest, led: true }];
  }

  /** It now holds all the checkpoints of the leader with this epoch. */
  mirrored(term: number): void {
    if (!this.leading) this.#state = { term, led: false };
  }

  save(): ElectionState {
    return this.#state;
  }

  /** Of two with the same epoch, one that made the checkpoints has newer ones than one that copied them. */
  #isOutranked({ term, leading }: Lead): boolean {
    return term !== this.term ? term > this.term : leading ? !this.primary : !this.#state.led;
  }
}
