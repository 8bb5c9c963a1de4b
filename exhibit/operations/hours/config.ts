import { z } from "zod";
import { duration } from "../../../core/duration.ts";
import { InputError, quote } from "../../../core/errors.ts";
import { type LinkAddress, linkAddress } from "../../../edge/link/address.ts";
import type { ConfigSchema } from "../../../mqtt/agent.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { SUPPLIES, type Supply } from "../../../mqtt/topics/hours.ts";
import * as notation from "./notation.ts";
import type { Dates, Hours } from "./notation.ts";

export interface CalendarConfig {
  readonly time_zone: string;
  readonly always_open: boolean;
  /** The hours for each day from Monday. */
  readonly weekly: readonly (readonly Hours[])[];
  readonly season?: Dates;
  readonly holidays: readonly (Dates & { readonly name: string })[];
  readonly exceptions: readonly (Dates & { readonly hours: readonly Hours[] })[];
}

export interface ComputerConfig {
  /** Twelve hexadecimal digits. */
  readonly mac: string;
  readonly link: LinkAddress;
  readonly answers?: LinkAddress;
}

/** Times are in seconds. */
export interface HoursConfig extends CalendarConfig {
  readonly before_opening: Readonly<Record<Supply | "self_test", number>>;
  readonly closing: number;
  readonly spacing: number;
  readonly computers: Readonly<Record<string, ComputerConfig>>;
}

const MAX_DATES = 1000;
const MAX_LEAD_S = 12 * 3600;
const HOURS_RULE = "must be hours such as 10:00-18:00, a list of them, or closed";
const MAC_RULE = "must be a network card's address, such as 00:1b:21:3a:4f:5c";

/** Turns the `InputError` of a reader into an issue at a key. */
function attempt<T>(context: z.RefinementCtx, path: string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: "custom", path, message: error.message });
  }
}

function readBy<From, To>(read: (written: From) => To): (written: From, context: z.RefinementCtx) => To {
  return (written, context) => attempt(context, [], () => read(written)) ?? z.NEVER;
}

/** Reads a table whose keys have a notation too. `read` is given the rows so far. */
function rowsBy<Value, Row>(
  read: (key: string, value: Value, earlier: readonly Row[]) => Row,
): (table: Record<string, Value>, context: z.RefinementCtx) => Row[] {
  return (table, context) => {
    const rows: Row[] = [];
    const entries = Object.entries(table);
    if (entries.length > MAX_DATES) {
      context.addIssue({ code: "custom", message: `has more than ${MAX_DATES} entries` });
    }
    for (const [key, value] of entries.slice(0, MAX_DATES)) {
      attempt(context, [key], () => rows.push(read(key, value, rows)));
    }
    return rows;
  };
}

const writtenHours = z.union([z.string(), z.array(z.string())], { error: HOURS_RULE });
type WrittenHours = z.infer<typeof writtenHours>;
const hoursOf = (written: WrittenHours): Hours[] => notation.readHours([written].flat().join());

const weekly = z.record(z.string(), writtenHours).transform(
  rowsBy<WrittenHours, { key: string; days: number[]; hours: Hours[] }>((key, written, earlier) => {
    const days = notation.readWeekdays(key);
    const twice = earlier.find((row) => row.days.some((day) => days.includes(day)));
    if (twice) throw new InputError(`has a day that ${twice.key} has too; give each day once`);
    return { key, days, hours: hoursOf(written) };
  }),
).transform((rows) => notation.WEEKDAYS.map((_, day) => rows.find(({ days }) => days.includes(day))?.hours ?? []));

const holidays = z.record(z.string(), z.string().max(200).nullable()).transform(
  rowsBy((key, name: string | null) => ({ ...notation.readDates(key), name: name || "a holiday" })),
);

const exceptions = z.record(z.string(), writtenHours).transform(
  rowsBy<WrittenHours, Dates & { key: string; hours: Hours[] }>((key, written, earlier) => {
    const dates = notation.readDates(key);
    const twice = earlier.filter((other) => notation.isYearly(other) === notation.isYearly(dates))
      .find((other) => notation.overlap(other, dates));
    if (twice) throw new InputError(`overlaps the exception from ${twice.first}; give each day once`);
    return { ...dates, key, hours: hoursOf(written) };
  }),
);

const date = z.string().transform(readBy(notation.readDate));
const season = z.strictObject({
  first: date.describe("Such as `2027-05-15`, or `05-15` for every year."),
  last: date.describe("The last day, written like `first`. It is open on both."),
}).transform(readBy(({ first, last }) => notation.between(first, last)));

const lead = (defaultValue: string) => duration(defaultValue).refine((s) => s <= MAX_LEAD_S, "must be at most 12h");
const beforeOpening = z.strictObject({
  computers: lead("20min").describe("Wake-on-LAN starts, and with it the phase `preparing`."),
  projectors: lead("15min"),
  lamps: lead("10min").describe("The discharge lamps of the lights."),
  self_test: lead("5min"),
}).superRefine((leads, context) => {
  if (context.issues.length > 0) return;
  const order = [...SUPPLIES, "self_test"] as const;
  order.slice(1).forEach((key, i) => {
    if (leads[key] <= leads[order[i]]) return;
    const message = `must be no more than ${order[i]} (${leads[order[i]] / 60}min), which come first`;
    context.addIssue({ code: "custom", path: [key], message });
  });
});

const computer = z.strictObject({
  mac: z.string({ error: MAC_RULE }).transform((text) => text.replace(/[:. -]/g, "").toLowerCase())
    .refine((digits) => /^[\da-f]{12}$/.test(digits), MAC_RULE).describe("Such as `00:1b:21:3a:4f:5c`."),
  link: linkAddress.refine(({ scheme }) => scheme === "udp" || scheme === "twin", "must be udp:ADDRESS:9 or twin")
    .describe("Where its wake-up packet goes: `udp:ADDRESS:9` with its network's broadcast address, or `twin`."),
  answers: linkAddress.refine(({ scheme }) => scheme === "tcp", "must be tcp:HOST:PORT").optional()
    .describe("A port that is open while it is awake, such as `tcp:10.0.0.40:22`, for the self-test."),
});

/** Whether they share a day, and neither is a narrower rule inside the other. */
function contradict(a: Dates, b: Dates): boolean {
  if (notation.isYearly(a) !== notation.isYearly(b) || !notation.overlap(a, b)) return false;
  const liesIn = (inner: Dates, outer: Dates): boolean =>
    notation.includes(outer, inner.first) && notation.includes(outer, inner.last);
  return liesIn(a, b) === liesIn(b, a);
}

export function hoursConfig(): ConfigSchema<HoursConfig> {
  return z.strictObject({
    time_zone: z.string().transform(readBy(notation.readZone)).describe("Such as `Europe/Zurich`."),
    weekly: weekly.prefault({}).describe("Hours by day, such as `tue-fri: 10:00-18:00`. Other days are closed."),
    season: season.optional().describe("It is closed outside it."),
    holidays: holidays.prefault({}).describe("Closed days and their names, such as `12-25: Christmas Day`."),
    exceptions: exceptions.prefault({}).describe("Other hours for some dates, such as `2027-06-19: 10:00-01:00`."),
    always_open: z.boolean().default(false).describe("Sets the calendar aside. An operator can still close."),
    before_opening: beforeOpening.prefault({}).describe("How long before each opening each step comes."),
    closing: lead("5min").describe("How long the house lights stay on afterwards."),
    spacing: lead("30s").describe("Between the steps of powering down, and of powering up late."),
    computers: z.record(identifier, computer).default({}).describe("To wake by Wake-on-LAN, by name."),
  }).superRefine(({ always_open, weekly, holidays, exceptions }, context) => {
    if (context.issues.length > 0 || always_open) return;
    for (const exception of exceptions.filter(({ hours }) => hours.length > 0)) {
      const holiday = holidays.find((holiday) => contradict(exception, holiday));
      if (holiday === undefined) continue;
      const message = `opens on a day of ${quote(holiday.name)}, which is closed; which is meant? ` +
        "Give that day in one of them, or let one lie inside the other";
      context.addIssue({ code: "custom", path: ["exceptions", exception.key], message });
    }
    if ([...weekly, ...exceptions.map(({ hours }) => hours)].some((hours) => hours.length > 0)) return;
    context.addIssue({
      code: "custom",
      path: ["weekly"],
      message: "never opens; give hours such as daily: 10:00-18:00",
    });
  });
}

/** The same config, unable to reach any real computer. */
export function withTwinLinks(config: HoursConfig): HoursConfig {
  const computers = Object.entries(config.computers).map((
    [name, { mac }],
  ) => [name, { mac, link: { scheme: "twin" } }]);
  return { ...config, computers: Object.fromEntries(computers) };
}
