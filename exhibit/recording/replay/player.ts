import { clamp, rounded } from "../../../core/arithmetic.ts";
import type { Clock } from "../../../core/clock.ts";
import type { Playback, Steering } from "../../../mqtt/topics/replay.ts";
import { type Entry, millisecondsOf } from "../address.ts";
import type { Recording, Span } from "../recording.ts";

const TURN_MS = 5;
/** If more are due in one turn, the recording plays slower than was asked, and the process stays responsive. */
const MAX_MESSAGES_PER_TURN = 2000;
/** So that a paused player has frames to show. */
const RUN_UP_MS = 1000;

export interface PlayerOptions extends Required<Span> {
  readonly speed: number;
  readonly loop?: boolean;
}

export interface Audience {
  /** The messages that have fallen due, which may be none. `at_ms` is the player's place, in the recording's time. */
  hear(entries: readonly Entry[], at_ms: number, speed: number): void;
  /** The player has moved. It now sends what was retained there, and the second before. */
  jumped(entries: readonly Entry[], at_ms: number): void;
  /** It has come to the end, and has paused there. */
  ended(): void;
}

/** Lets a recording's messages fall due on a clock. */
export class Player {
  #entries!: Generator<Entry>;
  #next: Entry | undefined;
  #at_ms = 0;
  #speed: number;
  #paused = false;

  constructor(
    private readonly recording: Recording,
    private readonly options: PlayerOptions,
    private readonly audience: Audience,
    clock: Clock,
  ) {
    this.#speed = options.speed;
    this.#seek(options.from_ms);
    let last_ms = clock.now_ms();
    clock.every(TURN_MS, () => {
      const passed_ms = clock.now_ms() - last_ms;
      last_ms += passed_ms;
      this.#turn(this.#paused ? 0 : passed_ms * this.#speed);
    });
  }

  get playback(): Playback {
    const { from_ms, to_ms } = this.options;
    const [length_s, at_s] = [to_ms, this.#at_ms].map((ms) => rounded((ms - from_ms) / 1000, 3));
    return { start_ms: from_ms, length_s, at_s, speed: this.#speed, paused: this.#paused };
  }

  steer({ to_s, speed = this.#speed, paused = this.#paused }: Steering): void {
    const { from_ms, to_ms } = this.options;
    if (to_s !== undefined) this.#seek(clamp(from_ms + 1000 * to_s, from_ms, to_ms));
    else if (this.#paused && !paused && this.#at_ms >= to_ms) this.#seek(from_ms);
    this.#speed = speed;
    this.#paused = paused;
  }

  /** Closes the file. */
  [Symbol.dispose](): void {
    this.#entries?.return(undefined);
  }

  #seek(at_ms: number): void {
    this[Symbol.dispose]();
    this.#entries = this.recording.entries({ from_ms: at_ms - RUN_UP_MS, to_ms: this.options.to_ms });
    this.#next = this.#entries.next().value;
    // What is stamped with the very instant is news, and comes with the first turn.
    const runUp = this.#until(at_ms - 0.001, Infinity);
    this.#at_ms = at_ms;
    this.audience.jumped(runUp, at_ms);
  }

  #turn(step_ms: number): void {
    const { from_ms, to_ms, loop } = this.options;
    const goal_ms = Math.min(to_ms, this.#at_ms + step_ms);
    const due = this.#until(goal_ms, MAX_MESSAGES_PER_TURN);
    this.#at_ms = due.length < MAX_MESSAGES_PER_TURN ? goal_ms : millisecondsOf(due.at(-1)!.at_ns);
    this.audience.hear(due, this.#at_ms, this.#speed);
    if (this.#paused || this.#at_ms < to_ms) return;
    if (loop) return this.#seek(from_ms);
    this.#paused = true;
    this.audience.ended();
  }

  #until(at_ms: number, most: number): Entry[] {
    const due: Entry[] = [];
    while (this.#next && due.length < most && millisecondsOf(this.#next.at_ns) <= at_ms) {
      due.push(this.#next);
      this.#next = this.#entries.next().value;
    }
    return due;
  }
}
