import { ClockHistory, LEAP_MS } from "../../../core/clock_history.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { type CheckedSave, checkedSaver, type SaveOptions } from "../../../mqtt/saver.ts";
import { STEP_MS } from "../../../mqtt/timetable.ts";
import { holding, lapsed, type Operated, OVERRIDE_FORMAT, shifted, type StoredOverride } from "./override.ts";

/** For this long after a start, a step is taken for a time server that puts right the clock that the PC booted with. */
const BOOT_MS = 600_000;
const SAVE_PERIOD_MS = 300_000;
const REMEMBERED_COMMANDS = 20;

/** What operators have ordered, kept on the disk and kept true to the time that has really passed. */
export class StandingOrders {
  #operated: Operated;
  #commands: readonly string[];
  /** The clock's history in all, and since the last command. Both are absent until site time has been read. */
  #history: ClockHistory | undefined;
  #sinceCommand: ClockHistory | undefined;
  #last: { site_ms: number; monotonic_ms: number } | undefined;
  /** By the monotonic clock. From then on, an override keeps the time that it has left through any step. */
  #steady_ms: number;
  #saved_ms = -Infinity;
  readonly #write: CheckedSave<StoredOverride>;

  constructor(private readonly stored: StoredOverride, private readonly context: AgentContext) {
    this.#operated = { override: stored.override, ended_ms: stored.ended_ms };
    this.#commands = stored.commands ?? [];
    this.#steady_ms = context.clock.now_ms() + BOOT_MS;
    this.#write = checkedSaver(context, OVERRIDE_FORMAT);
  }

  /** It is another object after every change. */
  get operated(): Operated {
    return this.#operated;
  }

  /** The ids of the latest commands, oldest first. */
  get commands(): string[] {
    return [...this.#commands];
  }

  get isClockBehind(): boolean {
    return this.#history?.isBehind ?? false;
  }

  get recentLeap_ms(): number | undefined {
    return this.#sinceCommand?.recentLeap_ms;
  }

  /** Reads site time, and moves the override along with any jump of it that was not time passing. */
  readClock(): { now_ms: number; hasStepped: boolean } {
    const now_ms = Math.floor(this.context.time.now_ms());
    const monotonic_ms = this.context.clock.now_ms();
    const last = this.#last;
    this.#last = { site_ms: now_ms, monotonic_ms };
    this.#history ??= this.stored.clock ? new ClockHistory(this.stored.clock) : historyOf(this.stored, now_ms);
    this.#sinceCommand ??= historyOf(this.stored, now_ms);

    const ran_ms = last ? monotonic_ms - last.monotonic_ms : 0;
    const step_ms = last ? now_ms - last.site_ms - ran_ms : Infinity;
    const hasStepped = Math.abs(step_ms) > STEP_MS;
    this.#history.observe(now_ms, ran_ms);
    const leap_ms = leapTo(this.#sinceCommand, now_ms, ran_ms);
    const isSeen = last !== undefined && hasStepped && monotonic_ms >= this.#steady_ms;
    const shift_ms = isSeen ? step_ms : this.#unseenShift(now_ms, leap_ms, last === undefined);
    const before = this.#operated;
    this.#operated = lapsed(shift_ms === 0 ? before : shifted(before, shift_ms), now_ms);
    if (hasStepped || this.#operated !== before || monotonic_ms - this.#saved_ms >= SAVE_PERIOD_MS) this.#save();
    return { now_ms, hasStepped };
  }

  /** An operator says to go by the clock, and so that it is right. */
  confirmClock(): void {
    if (this.isClockBehind) this.#history!.confirm();
  }

  /** Takes what a command has left, just after `readClock`. Resolves to why the disk has refused it, if it has. */
  command(operated: Operated): Promise<string | undefined> {
    const id = this.context.random.index(2 ** 32).toString(36);
    this.#operated = operated;
    this.#sinceCommand = ClockHistory.inferred([], this.#last!.site_ms);
    this.#commands = [...this.#commands, id].slice(-REMEMBERED_COMMANDS);
    this.#steady_ms = -Infinity;
    return this.#save({ isUrgent: true });
  }

  /** Takes in what the other of a brain and its standby was told. If each was told something else, a closure wins. */
  merge(rival: StoredOverride): Promise<string | undefined> {
    const { commands = [] } = rival;
    const isKnown = commands.length === 0 || this.#commands.includes(commands.at(-1)!);
    if (isKnown) return this.#history ? this.#save() : Promise.resolve(undefined);
    const { now_ms } = this.readClock();
    const sinceTheirs = historyOf(rival, now_ms);
    const theirs = shifted(rival, leapTo(sinceTheirs, now_ms, 0));
    const closedUntil_ms = (operated: Operated): number => {
      const override = holding(operated, now_ms);
      return override?.to === "closed" ? override.until_ms : 0;
    };
    const isLater = this.#commands.length === 0 || commands.includes(this.#commands.at(-1)!);
    const wins = isLater || closedUntil_ms(theirs) > closedUntil_ms(this.#operated);
    const inOrder = wins ? [...this.#commands, ...commands] : [...commands, ...this.#commands];
    if (wins) {
      this.#operated = theirs;
      this.#sinceCommand = sinceTheirs;
    }
    this.#commands = inOrder.filter((id, i) => inOrder.lastIndexOf(id) === i).slice(-REMEMBERED_COMMANDS);
    return this.#save({ isUrgent: true });
  }

  /** How far to move the override for a jump that may have been time passing. */
  #unseenShift(now_ms: number, leap_ms: number, isFirstReading: boolean): number {
    const gap_ms = now_ms - (this.stored.since_command?.read_ms ?? now_ms);
    // The other host was keeping the hours a moment ago, so a long gap is only the difference between their clocks.
    if (isFirstReading && this.context.isTakingOver && Math.abs(gap_ms) > 2 * SAVE_PERIOD_MS) return gap_ms;
    // An override that came with no record of its clock may have been read by a wrong one, which is now put right.
    const isUndone = this.#commands.length === 0 && leap_ms < 0 && now_ms >= (this.#operated.override?.since_ms ?? 0);
    return isUndone ? 0 : leap_ms;
  }

  #save(options?: SaveOptions): Promise<string | undefined> {
    this.#saved_ms = this.context.clock.now_ms();
    return this.#write({
      ...this.#operated,
      clock: this.#history!.save(),
      since_command: this.#sinceCommand!.save(),
      commands: this.commands,
    }, options);
  }
}

/** The clock since the last command. Without a record of it, it is taken to be right while the override would hold by it. */
function historyOf({ since_command, override }: StoredOverride, now_ms: number): ClockHistory {
  if (since_command) return new ClockHistory(since_command);
  const isFar = override && (now_ms < override.since_ms - LEAP_MS || now_ms > override.until_ms);
  return ClockHistory.inferred(isFar ? [override.since_ms] : [], now_ms);
}

/** Gives a history its next reading, and returns by how much that is a leap. */
function leapTo(history: ClockHistory, now_ms: number, ran_ms: number): number {
  const before_ms = history.leaps_ms;
  history.observe(now_ms, ran_ms);
  return history.leaps_ms - before_ms;
}
