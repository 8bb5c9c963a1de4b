import { describeLeap } from "../../../core/clock_history.ts";
import { timeIsKnown } from "../../../mqtt/timetable.ts";
import { OPENING, type Opening } from "../../../mqtt/topics/hours.ts";
import type { HostContext } from "../../site/site.ts";
import { localTime } from "./calendar.ts";
import type { HoursConfig } from "./config.ts";
import { holding, type Operated } from "./override.ts";
import { type Circumstances, Schedule } from "./schedule.ts";
import { SelfTest } from "./self_test.ts";
import type { StandingOrders } from "./standing_orders.ts";
import { waker } from "./wake.ts";

const MINUTE_MS = 60_000;
/** The time for a broker to send what it has retained. */
const RETAINED_MS = 250;
const RETEST_MS = 15_000;
/** An alert is cut at 2,000 bytes. The `opening` state has them all. */
const FAILURES_IN_ALERT = 3;

/** Keeps the published state in line with the schedule. It sets no timer for a time of day, since clocks jump. */
export class OpeningKeeper {
  readonly #schedule: Schedule;
  readonly #selfTest: SelfTest;
  readonly #wakers: ((wanted: boolean) => void)[];
  readonly #timeIsKnown: () => boolean;
  #opening: Opening | undefined;
  #published = "";
  #hasHeardBroker: boolean;
  #due_ms = -Infinity;
  #surprised_ms = -Infinity;
  /** The orders that the published state was worked out from. */
  #operated: Operated | undefined;
  #tested: Opening["self_test"];
  /** By the monotonic clock. It is infinite while a test runs, and after one has passed. */
  #testDue_ms = -Infinity;

  constructor(
    private readonly config: HoursConfig,
    private readonly orders: StandingOrders,
    private readonly context: HostContext,
  ) {
    this.#schedule = new Schedule(config);
    this.#selfTest = new SelfTest(config.computers, context);
    this.#wakers = Object.entries(config.computers).map(([name, computer]) => waker(name, computer, context));
    this.#timeIsKnown = timeIsKnown(context);
    // A site that is always open says so at once, since its outputs wait for that.
    this.#hasHeardBroker = config.always_open;
    this.#listenToBroker();
  }

  tick(): void {
    const isTimeless = this.config.always_open && this.orders.operated.override === undefined;
    if (!isTimeless && !this.#timeIsKnown()) return;
    const { clock } = this.context;
    const now_ms = this.#readClock();
    if (now_ms >= this.#due_ms || this.orders.operated !== this.#operated) this.#publish(now_ms);

    const opening = this.#opening!;
    for (const wake of this.#wakers) wake(opening.power.computers === true);
    if (!this.#schedule.isTimeToTest(opening, now_ms, this.#surprised_ms)) this.#testDue_ms = -Infinity;
    else if (clock.now_ms() >= this.#testDue_ms && this.context.bus.online) this.#test().catch(this.context.fail);
  }

  async obey(request: Parameters<Schedule["obey"]>[0]): Promise<{ until_ms?: number; unsaved?: string }> {
    const now_ms = this.#readClock();
    this.#surprised_ms = now_ms;
    // A new command outranks whatever the broker has retained.
    this.#hasHeardBroker = true;
    if (request.to === "calendar") this.orders.confirmClock();
    const operated = this.#schedule.obey(request, now_ms, this.#circumstances);
    const saving = this.orders.command(operated);
    this.#publish(now_ms);
    return { until_ms: operated.override?.until_ms, unsaved: await saving };
  }

  get #circumstances(): Circumstances {
    const isClockWrong = this.orders.isClockBehind && !this.config.always_open;
    return { operated: this.orders.operated, surprised_ms: this.#surprised_ms, isClockWrong };
  }

  #readClock(): number {
    const { now_ms, hasStepped } = this.orders.readClock();
    if (hasStepped) {
      this.#surprised_ms = now_ms;
      this.#due_ms = now_ms;
      // Edges read the clock against the stamp of what they last heard.
      this.#published = "";
    }
    return now_ms;
  }

  #publish(now_ms: number): void {
    const { bus, log } = this.context;
    this.#operated = this.orders.operated;
    this.#alertOfClock(now_ms);
    const opening = this.#schedule.at(now_ms, this.#circumstances);
    const { phase, reason, time_zone, ahead, override } = opening;
    if (phase !== this.#opening?.phase && (this.#opening || !this.config.always_open)) {
      log.info(`${phase} at ${localTime(now_ms, time_zone)}: ${reason}`);
    }
    this.#opening = { ...opening, self_test: this.#tested, commands: this.orders.commands };
    // The reason can change at midnight, when nothing else does.
    const minute_ms = (Math.floor(now_ms / MINUTE_MS) + 1) * MINUTE_MS;
    this.#due_ms = Math.min(minute_ms, ahead[0]?.at_ms ?? Infinity, override?.until_ms ?? Infinity);
    const text = JSON.stringify(this.#opening);
    if (text === this.#published || !this.#hasHeardBroker) return;
    bus.publish(OPENING, this.#opening);
    this.#published = text;
  }

  /**
   * The broker holds the last state that any run of this agent published. A closure in it holds, even if no disk has
   * kept it or this host was never sent it. So nothing is published until the broker has had time to say.
   */
  #listenToBroker(): void {
    const { id, bus, clock } = this.context;
    bus.subscribe(OPENING, ({ override, commands }, { agent, t_ms }) => {
      if (agent !== id || override?.to !== "closed" || this.orders.commands.includes(commands?.at(-1) ?? "")) return;
      this.orders.merge({ override: { ...override, since_ms: t_ms }, commands });
      this.tick();
    });
    const heard = (): void => {
      this.#hasHeardBroker = true;
      this.#due_ms = -Infinity;
      this.tick();
    };
    const wait = (isOnline: boolean): unknown => isOnline && !this.#hasHeardBroker && clock.after(RETAINED_MS, heard);
    bus.watchConnection(wait);
    wait(bus.online);
  }

  #alertOfClock(now_ms: number): void {
    const { alerts } = this.context;
    const { operated, isClockWrong } = this.#circumstances;
    const leap_ms = this.orders.recentLeap_ms;
    const remedy = "Set the clock of the timekeeper's PC, and check its battery. If the date is right, run: " +
      "innervate hours SITE --override calendar";
    if (isClockWrong) {
      const year = new Date(now_ms).getUTCFullYear();
      alerts.raise("clock", `The clock says that it is ${year}, so the room stays closed. ${remedy}`);
    } else if (leap_ms !== undefined && holding(operated, now_ms)?.to === "closed") {
      const effect = "The room stays closed for the time that its closure had left.";
      alerts.raise("clock", `The clock has leapt ${describeLeap(leap_ms)}. ${effect} ${remedy}`);
    } else alerts.clear("clock");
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
