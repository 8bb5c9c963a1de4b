import type { CalendarConfig } from "./config.ts";
import { type Hours, includes, isYearly, lengthOf } from "./notation.ts";

/** Over a year, so that a yearly season is always in sight. */
export const HORIZON_DAYS = 400;
/** How many coming openings are worked out, which is how long an edge can keep the hours alone. */
const OPENINGS_AHEAD = 20;

/** A time in which the room is open, in milliseconds since 1970. It includes its start and not its end. */
export interface Span {
  readonly from_ms: number;
  readonly to_ms: number;
}

/** When a site is open. It keeps no state that depends on the time, so that any instant can be asked in any order. */
export class Calendar {
  #cached: { readonly day: string; readonly spans: readonly Span[] } | undefined;

  constructor(private readonly config: CalendarConfig) {}

  /** The openings from two days before this instant to well after it, in order. Those that touch are joined. */
  around(at_ms: number): readonly Span[] {
    if (this.config.always_open) return [{ from_ms: -Infinity, to_ms: Infinity }];
    const today = this.#dateOf(at_ms);
    if (this.#cached?.day !== today.toString()) this.#cached = { day: today.toString(), spans: this.#from(today) };
    return this.#cached.spans;
  }

  /** The rule that holds at this instant, for people. */
  reason(at_ms: number): string {
    return this.config.always_open ? "always open" : this.#rule(this.#dayOf(at_ms)).reason;
  }

  /** The openings that start on a date, and the rule that gives them. */
  day(date: Temporal.PlainDate): { spans: Span[]; reason: string } {
    if (!this.config.always_open) return { spans: this.#on(date), reason: this.#rule(date).reason };
    const whole = { from_ms: this.#midnight(date), to_ms: this.#midnight(date.add({ days: 1 })) };
    return { spans: [whole], reason: "always open" };
  }

  /** Midnight, or the end of an opening that runs past it. */
  endOfDay(at_ms: number): number {
    const day = this.#dayOf(at_ms);
    return Math.max(this.#midnight(day.add({ days: 1 })), ...this.#on(day).map(({ to_ms }) => to_ms));
  }

  #from(today: Temporal.PlainDate): Span[] {
    const tomorrow_ms = this.#midnight(today.add({ days: 1 }));
    let spans: Span[] = [];
    for (let days = -2; days <= HORIZON_DAYS; days++) {
      spans = joined([...spans, ...this.#on(today.add({ days }))]);
      // The last may yet grow, so it is left out.
      if (spans.filter(({ from_ms }) => from_ms >= tomorrow_ms).length > OPENINGS_AHEAD) return spans.slice(0, -1);
    }
    const horizon_ms = this.#midnight(today.add({ days: HORIZON_DAYS + 1 }));
    return spans.map((span) => span.to_ms >= horizon_ms ? { ...span, to_ms: Infinity } : span);
  }

  /** A time that the clocks skip is taken an hour later, and one that they repeat is taken at its first coming. */
  #on(day: Temporal.PlainDate): Span[] {
    const at = (minutes: number): number =>
      day.toPlainDateTime().add({ minutes }).toZonedDateTime(this.config.time_zone).epochMilliseconds;
    return this.#rule(day).hours.map(({ from_min, to_min }) => ({ from_ms: at(from_min), to_ms: at(to_min) }))
      .filter(({ from_ms, to_ms }) => from_ms < to_ms);
  }

  #rule(day: Temporal.PlainDate): { hours: readonly Hours[]; reason: string } {
    const { weekly, season, holidays, exceptions } = this.config;
    const date = day.toString();
    const exception = exceptions.filter((it) => includes(it, date));
    const holiday = holidays.filter((it) => includes(it, date));
    const ruleOf = (yearly: boolean): { hours: readonly Hours[]; reason: string } | undefined => {
      const other = exception.find((it) => isYearly(it) === yearly);
      const closed = holiday.find((it) => other ? lengthOf(it) < lengthOf(other) : isYearly(it) === yearly);
      if (closed) return { hours: [], reason: closed.name };
      return other && { hours: other.hours, reason: "an exception" };
    };
    const outOfSeason = season && !includes(season, date) ? { hours: [], reason: "out of season" } : undefined;
    return ruleOf(false) ?? outOfSeason ?? ruleOf(true) ??
      { hours: weekly[day.dayOfWeek - 1], reason: "the weekly hours" };
  }

  /** An opening belongs to the day on which it starts. */
  #dayOf(at_ms: number): Temporal.PlainDate {
    const today = this.#dateOf(at_ms);
    const yesterday = today.subtract({ days: 1 });
    return !this.config.always_open && this.#on(yesterday).some(({ to_ms }) => at_ms < to_ms) ? yesterday : today;
  }

  #dateOf(at_ms: number): Temporal.PlainDate {
    return zoned(at_ms, this.config.time_zone).toPlainDate();
  }

  #midnight(day: Temporal.PlainDate): number {
    return day.toZonedDateTime(this.config.time_zone).epochMilliseconds;
  }
}

export function joined(spans: readonly Span[]): Span[] {
  const whole: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.from_ms - b.from_ms || 0)) {
    const last = whole.at(-1);
    if (last === undefined || last.to_ms < span.from_ms) whole.push(span);
    else whole[whole.length - 1] = { from_ms: last.from_ms, to_ms: Math.max(last.to_ms, span.to_ms) };
  }
  return whole;
}

export function zoned(at_ms: number, time_zone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(at_ms)).toZonedDateTimeISO(time_zone);
}

export function weekdayOf({ dayOfWeek }: { dayOfWeek: number }): string {
  return ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][dayOfWeek - 1];
}

/** Such as `Sat 2027-05-15 09:30`. */
export function localTime(at_ms: number, time_zone: string): string {
  const time = zoned(at_ms, time_zone);
  return `${weekdayOf(time)} ${time.toPlainDateTime().toString({ smallestUnit: "minute" }).replace("T", " ")}`;
}
