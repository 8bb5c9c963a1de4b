import { parseDuration } from "../../core/duration.ts";
import { InputError, quote } from "../../core/errors.ts";
import { localTime, zoned } from "../operations/hours/calendar.ts";
import type { Recording, Span } from "./recording.ts";

/** Each is a time into the recording, such as `10min`, or at the site, such as `14:30` or `2027-05-15T14:30`. */
export interface Limits {
  readonly from?: string;
  readonly to?: string;
}

/** The part of a recording that a user has asked for. It is never empty. */
export function spanOf(recording: Recording, { from, to }: Limits): Required<Span> {
  const { start_ms, time_zone } = recording.about;
  const end_ms = recording.end_ms();
  const read = (flag: string, text: string, after_ms: number): number => {
    const offset_s = /^0+[a-z]*$/.test(text) ? 0 : parseDuration(text);
    if (offset_s !== undefined) return start_ms + 1000 * offset_s;
    try {
      const [, day, hour, rest] = /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?)(:\d\d(?::\d\d)?)$/.exec(text)!;
      const plainTime = hour.padStart(2, "0") + rest;
      const date = day ? Temporal.PlainDate.from(day) : zoned(after_ms, time_zone).toPlainDate();
      const on = (days: number): number =>
        date.add({ days }).toZonedDateTime({ timeZone: time_zone, plainTime }).epochMilliseconds;
      // In a recording that runs past midnight, 01:00 is the next day's.
      return !day && on(0) < after_ms && on(1) <= end_ms ? on(1) : on(0);
    } catch {
      const forms = "a time into the recording, such as 10min, or at the site, such as 14:30 or 2027-05-15T14:30";
      throw new InputError(`${flag}: ${quote(text)} must be ${forms}`);
    }
  };
  const from_ms = from === undefined ? start_ms : Math.max(start_ms, read("--from", from, start_ms));
  // A time in milliseconds is rounded, and the last message must not be lost to that.
  const last_ms = end_ms + 0.001;
  const to_ms = to === undefined ? last_ms : Math.min(last_ms, read("--to", to, from_ms));
  if (from_ms < to_ms) return { from_ms, to_ms };
  const whole = `${localTime(start_ms, time_zone)} to ${localTime(end_ms, time_zone)}, ${time_zone} time`;
  throw new InputError(`--from and --to leave nothing of the recording, which runs from ${whole}`);
}
