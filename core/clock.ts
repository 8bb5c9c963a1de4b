/** Stops a timer or ends a subscription. Calling it again does nothing. */
export type Cancel = () => void;

/** The only source of time, so that the same code runs live and, faster, in a rehearsal. */
export abstract class Clock {
  /** Monotonic milliseconds from an arbitrary start, for intervals. */
  abstract now_ms(): number;

  /** Milliseconds since 1970 by this host's calendar clock, which can be wrong and can jump. */
  abstract wall_ms(): number;

  abstract after(delay_ms: number, task: () => void): Cancel;

  /** Registers work done elsewhere (a disk, a Worker, a subprocess). Virtual time stands still until it is done. */
  abstract waitFor<T>(work: Promise<T>): Promise<T>;

  /** Repeats a task without drift. Turns that a busy process missed are dropped, not made up in a burst. */
  every(period_ms: number, task: () => void): Cancel {
    let due_ms = this.now_ms() + period_ms;
    const turn = (): void => {
      const now_ms = this.now_ms();
      due_ms += period_ms * Math.max(1, Math.ceil((now_ms - due_ms) / period_ms));
      cancel = this.after(due_ms - now_ms, turn);
      task();
    };
    let cancel = this.after(period_ms, turn);
    return () => cancel();
  }

  /** Resolves after the delay, or at once when the signal aborts. */
  sleep(delay_ms: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel();
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const cancel = this.after(delay_ms, wake);
      signal?.addEventListener("abort", wake);
    });
  }
}

/** A longer delay overflows `setTimeout`, which then fires at once. It is under 25 days. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export class RealClock extends Clock {
  now_ms(): number {
    return performance.now();
  }

  wall_ms(): number {
    return Date.now();
  }

  after(delay_ms: number, task: () => void): Cancel {
    const arm = (left_ms: number): ReturnType<typeof setTimeout> =>
      left_ms > MAX_TIMEOUT_MS
        ? setTimeout(() => timer = arm(left_ms - MAX_TIMEOUT_MS), MAX_TIMEOUT_MS)
        : setTimeout(task, Math.max(0, left_ms));
    let timer = arm(delay_ms);
    return () => clearTimeout(timer);
  }

  waitFor<T>(work: Promise<T>): Promise<T> {
    return work;
  }
}

/** One agent's view of a clock: its timers end with the signal, and what they throw goes to `onError`. */
export class ScopedClock extends Clock {
  readonly #inner: Clock;
  readonly #signal: AbortSignal;
  readonly #onError: (error: unknown) => void;
  readonly #pending = new Set<Cancel>();

  constructor(inner: Clock, signal: AbortSignal, onError: (error: unknown) => void) {
    super();
    this.#inner = inner;
    this.#signal = signal;
    this.#onError = onError;
    signal.addEventListener("abort", () => this.#pending.forEach((cancel) => cancel()));
  }

  now_ms(): number {
    return this.#inner.now_ms();
  }

  wall_ms(): number {
    return this.#inner.wall_ms();
  }

  after(delay_ms: number, task: () => void): Cancel {
    if (this.#signal.aborted) return () => {};
    const cancel = this.#inner.after(delay_ms, () => {
      this.#pending.delete(cancel);
      try {
        task();
      } catch (error) {
        this.#onError(error);
      }
    });
    this.#pending.add(cancel);
    return () => {
      this.#pending.delete(cancel);
      cancel();
    };
  }

  override sleep(delay_ms: number, signal: AbortSignal = this.#signal): Promise<void> {
    return super.sleep(delay_ms, signal);
  }

  waitFor<T>(work: Promise<T>): Promise<T> {
    return this.#inner.waitFor(work);
  }
}
