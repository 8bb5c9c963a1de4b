// How days, dates and times are written in the site file. Each reader throws an `InputError` that says what is wrong.
import { InputError, quote } from "../../../core/errors.ts";
import { closest, suggestion } from "../../../core/spelling.ts";

const DAY_MIN = 1440;
const NOON_MIN = 720;
/** Few places open before this, and many open between one and six in the afternoon. */
const DAWN_MIN = 360;
export const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const MAX_SPANS = 12;
const LEAP_YEAR = 2000;

/** In minutes by the wall clock, from the midnight at which its day starts. It may end on the next day. */
export interface Hours {
  readonly from_min: number;
  readonly to_min: number;
}

/** Both included. They are `YYYY-MM-DD`, or `MM-DD` for every year, so that they sort as text. */
export interface Dates {
  readonly first: string;
  readonly last: string;
}

export function isYearly({ first }: Dates): boolean {
  return first.length === "MM-DD".length;
}

/** `date` is `YYYY-MM-DD`, or for yearly dates either form. */
export function includes(dates: Dates, date: string): boolean {
  const { first, last } = dates;
  const day = isYearly(dates) ? date.slice(-first.length) : date;
  return first <= last ? first <= day && day <= last : first <= day || day <= last;
}

/** Whether two ranges of dates overlap. Both must have a year, or neither. */
export function overlap(a: Dates, b: Dates): boolean {
  return includes(a, b.first) || includes(b, a.first);
}

/** How many days they are. */
export function lengthOf(dates: Dates): number {
  const [first, last] = [dates.first, dates.last].map((date) =>
    Date.parse(isYearly(dates) ? `${LEAP_YEAR}-${date}` : date)
  );
  const days = (last - first) / (60_000 * DAY_MIN) + 1;
  return days > 0 ? days : days + 366;
}

export function readZone(text: string): string {
  // Temporal also takes offsets, which would miss the clock changes.
  if (/^[a-z][\w/+-]*$/i.test(text)) {
    try {
      return new Temporal.ZonedDateTime(0n, text).timeZoneId;
    } catch { /* It is explained below. */ }
  }
  const zones = Intl.supportedValuesOf("timeZone");
  const city = `/${text.split("/").at(-1)!.trim().replaceAll(" ", "_").toLowerCase()}`;
  const meant = zones.find((zone) => zone.toLowerCase().endsWith(city)) ?? closest(text, zones);
  const hint = meant ? `did you mean ${quote(meant)}?` : "write a place such as Europe/Zurich";
  throw new InputError(`there is no time zone ${quote(text)}; ${hint}`);
}

/** From `mon`, `Tuesday-Friday`, `sat, sun` or `daily`. Monday is 0. */
export function readWeekdays(text: string): number[] {
  if (text.toLowerCase() === "daily") return [...WEEKDAYS.keys()];
  return text.toLowerCase().split(",").flatMap((part) => {
    const ends = part.split(/-|–|\.\./).map((name) => name.trim());
    if (ends.length > 2) throw new InputError(`${quote(part)} must be a day, or two such as mon-fri`);
    const [first, last = first] = ends.map((name) => {
      const day = WEEKDAYS.findIndex((each) => name.length >= 3 && each.startsWith(name));
      if (day >= 0) return day;
      const known = [...WEEKDAYS.map((each) => name.length > 4 ? each : each.slice(0, 3)), "daily"];
      throw new InputError(`there is no day ${quote(name)}${suggestion(name, known)}`);
    });
    return Array.from({ length: (last - first + 7) % 7 + 1 }, (_, i) => (first + i) % 7);
  });
}

/** From `10:00-18:00`, several of them with commas between, or `closed`. */
export function readHours(text: string): Hours[] {
  if (["closed", ""].includes(text.trim().toLowerCase())) return [];
  const parts = text.split(",", MAX_SPANS + 1).map((part) => part.trim());
  if (parts.length > MAX_SPANS) throw new InputError(`has more than ${MAX_SPANS} spans`);
  const spans = parts.map((part) => {
    const [, from, to] = /^(\d\d?[:.]\d\d) *[-–—] *(\d\d?[:.]\d\d)$/.exec(part) ?? [];
    if (!from) {
      throw new InputError(`${quote(part)} must be hours by the 24-hour clock, such as 10:00-18:00, or closed`);
    }
    const from_min = minutesOf(from);
    const to_min = minutesOf(to);
    if (from_min === DAY_MIN) throw new InputError(`${part} starts on the next day; give it there, from 00:00`);
    if (from_min === to_min) throw new InputError(`${part} ends as it starts; a whole day is 00:00-24:00`);
    refuseTwelveHourClock(part, from, to);
    return { part, from_min, to_min: to_min > from_min ? to_min : to_min + DAY_MIN };
  }).sort((a, b) => a.from_min - b.from_min);
  return spans.map(({ part, ...hours }, i) => {
    if (i > 0 && hours.from_min < spans[i - 1].to_min) throw new InputError(`${part} overlaps ${spans[i - 1].part}`);
    return hours;
  });
}

/** `10:00-5:00` is far more often meant until the afternoon than for 19 hours. A leading zero says that it is not. */
function refuseTwelveHourClock(part: string, from: string, to: string): void {
  const afternoon = (time: string): string => time.replace(/^\d+/, (hour) => `${Number(hour) + 12}`);
  const from_min = minutesOf(from);
  const to_min = minutesOf(to);
  if (to.startsWith("0") || to_min >= NOON_MIN) return;
  const ask = (meant: string, otherwise: string): never => {
    throw new InputError(`${part} is read by the 24-hour clock; did you mean ${meant}? If not, ${otherwise}`);
  };
  if (to_min < from_min && from_min < to_min + NOON_MIN) {
    const literal = to.length < "00:00".length
      ? `write ${from}-0${to}`
      : "end it at 24:00, and go on from 00:00 on the next day";
    ask(`${from}-${afternoon(to)}`, literal);
  }
  if (from_min < to_min && from_min < DAWN_MIN && !from.startsWith("0")) {
    ask(`${afternoon(from)}-${afternoon(to)}`, `write 0${from}-${to.padStart("00:00".length, "0")}`);
  }
}

function minutesOf(time: string): number {
  const [hour, minute] = time.split(/[:.]/).map(Number);
  if (minute < 60 && 60 * hour + minute <= DAY_MIN) return 60 * hour + minute;
  throw new InputError(`there is no time ${time}; hours past midnight are written as 22:00-02:00`);
}

export function readDate(text: string): string {
  const [, year, month, day] = /^(?:(\d{4})-)?(\d\d)-(\d\d)$/.exec(text.trim()) ?? [];
  if (!day) throw new InputError(`${quote(text)} must be a date such as 2027-12-25, or 12-25 for every year`);
  try {
    new Temporal.PlainDate(Number(year ?? LEAP_YEAR), Number(month), Number(day));
  } catch {
    throw new InputError(`there is no date ${text}${Number(month) > 12 ? "; the month comes before the day" : ""}`);
  }
  return text.trim();
}

/** From one date, or two with `..` between. */
export function readDates(text: string): Dates {
  const ends = text.split("..");
  if (ends.length > 2) throw new InputError(`${quote(text)} must be a date, or two with .. between`);
  const [first, last = first] = ends.map(readDate);
  return between(first, last);
}

export function between(first: string, last: string): Dates {
  if (first.length !== last.length) throw new InputError(`${first} and ${last} must both have a year, or neither`);
  if (last < first && !isYearly({ first, last })) throw new InputError(`ends on ${last}, before it starts on ${first}`);
  return { first, last };
}
