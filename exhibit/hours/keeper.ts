import { saver } from "../../mqtt/saver.ts";
import { timeIsKnown } from "../../mqtt/timetable.ts";
import { OPENING, type Opening } from "../../mqtt/topics/hours.ts";
import type { HostContext } from "../site/site.ts";
import { localTime } from "./calendar.ts";
import type { HoursConfig } from "./config.ts";
import { lapsed, type Operated, OVERRIDE_FORMAT, shifted } from "./override.ts";
import { Schedule } from "./schedule.ts";
import { SelfTest } from "./self_test.ts";
import { waker } from "./wake.ts";

const MINUTE_MS = 60_000;
/** Site time has been set, and not merely trimmed, if it gains or loses this much on the monotonic clock. */
const STEP_MS = 5000;
const RETEST_MS = 15_000;
/** An alert is cut at 2,000 bytes. The `opening` state has them all. */
const FAILURES_IN_ALERT = 3;

/** Keeps the published state in line with the schedule. It sets no timer for a time of day, since clocks jump. */
export class Keeper {
  readonly #schedule: Schedule;
  readonly #selfTest: SelfTest;
  readonly #wakers: ((wanted: boolean) => void)[];
  readonly #save: (operated: Operated) => Promise<void>;
  readonly #timeIsKnown: () => boolean;
  #opening: Opening | undefined;
  #published = "";
  #due_ms = -Infinity;
  #surprised_ms = -Infinity;
  /** Site time less monotonic time, at the last tick. */
  #base_ms = -Infinity;
  /** An operator's last command came in this run, so that any step of the clock since then has been seen. */
  #wasCommanded = false;
  #tested: Opening["self_test"];
  /** By the monotonic clock. It is infinite while a test runs, and after one has passed. */
  #testDue_ms = -Infinity;

  constructor(private readonly config: HoursConfig, private operated: Operated, private readonly context: HostContext) {
    this.#schedule = new Schedule(config);
    this.#selfTest = new SelfTest(config.computers, context);
    this.#wakers = Object.entries(config.computers).map(([name, computer]) => waker(name, computer, context));
    this.#save = saver(context, OVERRIDE_FORMAT);
    this.#timeIsKnown = timeIsKnown(context);
  }

  tick(): void {
    const isTimeless = this.config.always_open && this.operated.override === undefined;
    if (!isTimeless && !this.#timeIsKnown()) return;
    const { clock } = this.context;
    const now_ms = this.#readClock();
    if (this.operated !== (this.operated = lapsed(this.operated, now_ms))) this.#save(this.operated);
    if (now_ms >= this.#due_ms) this.#publish(now_ms);

    const opening = this.#opening!;
    for (const wake of this.#wakers) wake(opening.power.computers === true);
    if (!this.#schedule.isTimeToTest(opening, now_ms, this.#surprised_ms)) this.#testDue_ms = -Infinity;
    else if (clock.now_ms() >= this.#testDue_ms && this.context.bus.online) this.#test().catch(this.context.fail);
  }

  async obey(request: Parameters<Schedule["obey"]>[0]): Promise<{ until_ms?: number }> {
    const now_ms = this.#surprised_ms = this.#readClock();
    this.#wasCommanded = true;
    const operated = this.operated = this.#schedule.obey(request, now_ms, this.operated);
    this.#publish(now_ms);
    await this.#save(operated);
    return { until_ms: operated.override?.until_ms };
  }

  /** Returns site time, having dealt with any step in it. */
  #readClock(): number {
    const { clock, time } = this.context;
    const now_ms = Math.floor(time.now_ms());
    const base_ms = now_ms - clock.now_ms();
    const step_ms = base_ms - this.#base_ms;
    this.#base_ms = base_ms;
    if (Math.abs(step_ms) <= STEP_MS) return now_ms;
    this.#surprised_ms = this.#due_ms = now_ms;
    if (this.#wasCommanded) this.#save(this.operated = shifted(this.operated, step_ms));
    return now_ms;
  }

  #publish(now_ms: number): void {
    const { bus, log } = this.context;
    const opening = this.#schedule.at(now_ms, { operated: this.operated, surprised_ms: this.#surprised_ms });
    const { phase, reason, time_zone, ahead, override } = opening;
    if (phase !== this.#opening?.phase && (this.#opening || !this.config.always_open)) {
      log.info(`${phase} at ${localTime(now_ms, time_zone)}: ${reason}`);
    }
    this.#opening = { ...opening, self_test: this.#tested };
    // The reason can change at midnight, when nothing else does.
    const minute_ms = (Math.floor(now_ms / MINUTE_MS) + 1) * MINUTE_MS;
    this.#due_ms = Math.min(minute_ms, ahead[0]?.at_ms ?? Infinity, override?.until_ms ?? Infinity);
    if (this.#published !== (this.#published = JSON.stringify(this.#opening))) bus.publish(OPENING, this.#opening);
  }

  /** One that fails is repeated, so that its alert ends when the fault is mended. */
  async #test(): Promise<void> {
    const { clock, time, alerts, log } = this.context;
    const isFirst = this.#testDue_ms === -Infinity;
    this.#testDue_ms = Infinity;
    const failures = await this.#selfTest.run();
    if (failures.length > 0) this.#testDue_ms = clock.now_ms() + RETEST_MS;
    if (!isFirst && failures.join() === this.#tested?.failures.join()) return;
    this.#tested = { at_ms: Math.floor(time.now_ms()), failures };
    this.#due_ms = -Infinity;
    if (failures.length === 0) {
      if (!this.config.always_open) log.info("the self-test has passed");
      return alerts.clear("self-test");
    }
    const more = failures.length - FAILURES_IN_ALERT;
    const title = `The self-test failed at ${localTime(this.#tested.at_ms, this.config.time_zone)}.`;
    const rest = more > 0 ? [`${more} more will be named as these are mended.`] : [];
    alerts.raise("self-test", [title, ...failures.slice(0, FAILURES_IN_ALERT), ...rest].join(" "));
  }
}
