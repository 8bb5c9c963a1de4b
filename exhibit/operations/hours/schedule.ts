// What should be on at an instant. Nothing here remembers what was on before.
import {
  type Change,
  MAX_CHANGES_AHEAD,
  type Opening,
  type Phase,
  type Power,
  SUPPLIES,
  type Supply,
} from "../../../mqtt/topics/hours.ts";
import { Calendar, type Span } from "./calendar.ts";
import type { HoursConfig } from "./config.ts";
import { holding, lapsed, openings, type Operated } from "./override.ts";

const OPEN_FOR_MS = 2 * 3_600_000;

/** How long before an opening something starts, and how long after it ends. */
type Margins = readonly [lead_ms: number, lag_ms: number];

export interface Circumstances {
  readonly operated: Operated;
  /** When the plan last changed without warning: at a start, a command or a step of the clock. */
  readonly surprised_ms: number;
  /** The date cannot be right, so only an operator opens the room. */
  readonly isClockWrong: boolean;
}

export class Schedule {
  readonly #calendar: Calendar;

  constructor(private readonly config: HoursConfig) {
    this.#calendar = new Calendar(config);
  }

  at(now_ms: number, circumstances: Partial<Circumstances> = {}): Opening {
    const { surprised_ms = -Infinity } = circumstances;
    const operated = lapsed(circumstances.operated ?? {}, now_ms);
    const calendar = circumstances.isClockWrong ? undefined : this.#calendar;
    const spans = openings(calendar, operated, now_ms).filter(({ to_ms }) => to_ms + this.#longestLag_ms > now_ms);
    const [{ phase, power }, ...ahead] = this.#changes(spans, now_ms, surprised_ms);
    const next = ahead.find((change) => change.phase !== phase);
    const override = holding(operated, now_ms);
    const closes_ms = spans.find(({ to_ms }) => to_ms > now_ms)?.to_ms;
    return {
      phase,
      power,
      time_zone: this.config.time_zone,
      override: override && { to: override.to, until_ms: override.until_ms },
      reason: override ? "an operator" : calendar?.reason(now_ms) ?? "the clock is wrong",
      next: next && { phase: next.phase, at_ms: next.at_ms },
      opens_ms: spans.find(({ from_ms }) => from_ms > now_ms)?.from_ms,
      closes_ms: closes_ms === Infinity ? undefined : closes_ms,
      ahead: ahead.slice(0, MAX_CHANGES_AHEAD),
    };
  }

  /** What an operator's command leaves to be remembered. */
  obey(
    { to, for_s }: { to: "open" | "closed" | "calendar"; for_s?: number },
    now_ms: number,
    { operated: before, isClockWrong }: Omit<Circumstances, "surprised_ms">,
  ): Operated {
    const wasOpen = this.at(now_ms, { operated: before, isClockWrong }).phase === "open";
    const ended_ms = wasOpen ? now_ms : before.ended_ms;
    // Ending an opening that only an operator began must not cancel the day that follows it.
    const undoes = to === "closed" && for_s === undefined && wasOpen &&
      this.at(now_ms, { isClockWrong }).phase !== "open";
    if (to === "calendar" || undoes) return { ended_ms };
    const usual_ms = to === "open" ? now_ms + OPEN_FOR_MS : this.#calendar.endOfDay(now_ms);
    const until_ms = for_s === undefined ? usual_ms : Math.round(now_ms + 1000 * for_s);
    return { ended_ms, override: { to, since_ms: now_ms, until_ms } };
  }

  /** Whether an opening is near or under way, and everything has had its time to come on. */
  isTimeToTest({ phase, opens_ms = Infinity }: Opening, now_ms: number, surprised_ms: number): boolean {
    const { lamps, self_test } = this.config.before_opening;
    const settled_ms = surprised_ms + this.#turn_ms("lamps", true) + 1000 * (lamps - self_test);
    return now_ms >= settled_ms && (phase === "open" || now_ms >= opens_ms - 1000 * self_test);
  }

  /** The first is how things stand now. */
  #changes(spans: readonly Span[], now_ms: number, surprised_ms: number): Change[] {
    const margins: Margins[] = [[0, 0], [0, 1000 * this.config.closing], ...SUPPLIES.map((it) => this.#margins(it))];
    const instants = [
      ...SUPPLIES.map((supply) => surprised_ms + this.#turn_ms(supply, true)),
      ...spans.flatMap(({ from_ms, to_ms }) => margins.flatMap(([lead, lag]) => [from_ms - lead, to_ms + lag])),
    ].filter((at_ms) => at_ms > now_ms && at_ms < Infinity).sort((a, b) => a - b);
    const changes = [now_ms, ...instants].map((at_ms) => this.#standing(spans, at_ms, surprised_ms));
    const isSame = (a: Change, b: Change): boolean =>
      a.phase === b.phase && SUPPLIES.every((supply) => a.power[supply] === b.power[supply]);
    return changes.filter((change, i) => i === 0 || !isSame(change, changes[i - 1]));
  }

  #standing(spans: readonly Span[], at_ms: number, surprised_ms: number): Change {
    const within = ([lead_ms, lag_ms]: Margins): boolean =>
      spans.some(({ from_ms, to_ms }) => from_ms - lead_ms <= at_ms && at_ms < to_ms + lag_ms);
    const phases: [Phase, Margins][] = [
      ["open", [0, 0]],
      ["closing", [0, 1000 * this.config.closing]],
      ["preparing", [this.#margins("computers")[0], 0]],
    ];
    const power: Power = {};
    for (const supply of SUPPLIES) {
      const on = within(this.#margins(supply));
      // What has all fallen due at once is still done in order.
      if (at_ms >= surprised_ms + this.#turn_ms(supply, on)) power[supply] = on;
    }
    return { at_ms, phase: phases.find(([, margins]) => within(margins))?.[0] ?? "closed", power };
  }

  #margins(supply: Supply): Margins {
    return [1000 * this.config.before_opening[supply], this.#turn_ms(supply, false)];
  }

  #turn_ms(supply: Supply, on: boolean): number {
    return 1000 * this.config.spacing * (on ? SUPPLIES : SUPPLIES.toReversed()).indexOf(supply);
  }

  get #longestLag_ms(): number {
    return Math.max(1000 * this.config.closing, this.#turn_ms("computers", false));
  }
}
