import { Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../core/errors.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import { MAX_OVERRIDE_S, SET_OPENING } from "../../mqtt/topics/hours.ts";
import { KINDS } from "../components/kinds.ts";
import { hoursAgent } from "../operations/hours/agent.ts";
import { Calendar, HORIZON_DAYS, localTime, weekdayOf, zoned } from "../operations/hours/calendar.ts";
import type { HoursConfig } from "../operations/hours/config.ts";
import { loadSite } from "../site/load.ts";
import { agentsOf, type Site } from "../site/site.ts";
import * as flags from "./flags.ts";
import { joinAsOperator } from "./operator.ts";
import type { Terminal } from "./terminal.ts";

const USUAL_DAYS = 14;
const OVERRIDES = ["open", "closed", "calendar"] as const;

interface Options {
  from?: Temporal.PlainDate;
  days?: number;
  override?: typeof OVERRIDES[number];
  for?: number;
  broker?: BrokerAddress;
  set?: string[];
}

export function hoursCommand(terminal: Terminal): Command {
  return new Command("hours")
    .argument("<site>", flags.SITE_HELP)
    .option("--from <date>", "the first day to list, such as 2027-05-15 (default: today)", date)
    .option("--days <number>", `how many to list (default: ${USUAL_DAYS})`, dayCount)
    .addOption(
      new Option("--override <to>", "tell the running site; calendar ends an override").choices(OVERRIDES)
        .conflicts(["from", "days"]),
    )
    .option("--for <time>", "how long it holds (default: open for 2h, closed for the rest of the day)", flags.seconds)
    .option("--broker <url>", "the running site's broker (default: the site file's)", flags.brokerAddress)
    .addOption(flags.setOption())
    .addHelpText(
      "after",
      flags.example("hours ada --from 2027-07-26", "hours my-room --override open --for 3h"),
    )
    .action(async (reference: string, options: Options) => {
      if (options.for !== undefined && (options.override ?? "calendar") === "calendar") {
        throw new InputError("--for goes with --override open or --override closed");
      }
      if (options.broker && !options.override) throw new InputError("--broker goes with --override");
      if ((options.for ?? 0) > MAX_OVERRIDE_S) {
        throw new InputError(
          `--for must be at most ${MAX_OVERRIDE_S / 86_400}d; put longer changes in the site file`,
        );
      }
      const site = await loadSite(reference, KINDS, options.set);
      const [hours] = agentsOf(site, hoursAgent);
      if (hours === undefined) throw new InputError(`the site ${site.name} has no hours agent, so it is always open`);
      if (options.override) await override(site, hours, options.override, options, terminal);
      else list(hours.config, options, terminal);
    });
}

function date(text: string): Temporal.PlainDate {
  try {
    if (/^2\d{3}-\d\d-\d\d$/.test(text)) return Temporal.PlainDate.from(text);
  } catch { /* There is no such day. */ }
  throw new InvalidArgumentError("It must be a date such as 2027-05-15.");
}

function dayCount(text: string): number {
  const days = flags.wholeNumber(text);
  if (days < 1 || days > HORIZON_DAYS) throw new InvalidArgumentError(`It must be from 1 to ${HORIZON_DAYS}.`);
  return days;
}

function list(config: HoursConfig, { from, days: length = USUAL_DAYS }: Options, terminal: Terminal): void {
  const { time_zone } = config;
  const calendar = new Calendar(config);
  const first = from ?? zoned(terminal.clock.wall_ms(), time_zone).toPlainDate();
  const days = Array.from({ length }, (_, days) => first.add({ days })).map((date) => ({
    date,
    ...calendar.day(date),
  }));
  const face = (at_ms: number): string => zoned(at_ms, time_zone).toPlainTime().toString({ smallestUnit: "minute" });
  const hours = days.map(({ spans }) =>
    spans.map(({ from_ms, to_ms }) => `${face(from_ms)}-${face(to_ms).replace("00:00", "24:00")}`).join(", ") ||
    "closed"
  );
  const width = Math.max(...hours.map((text) => text.length));
  const lines = days.map(({ date, reason }, i) => `${weekdayOf(date)} ${date}  ${hours[i].padEnd(width)}  ${reason}`);
  terminal.result({ time_zone, days }, [`In ${time_zone} time:`, ...lines].join("\n"));
}

async function override(
  site: Site,
  { id, config }: { id: string; config: HoursConfig },
  to: typeof OVERRIDES[number],
  options: Options,
  terminal: Terminal,
): Promise<void> {
  await using client = await joinAsOperator("hours", site, options.broker, terminal);
  const { until_ms, unsaved } = await client.bus.request(SET_OPENING, id, { to, for_s: options.for });
  if (unsaved) {
    terminal.note(`It holds, but a restart of the whole site would lose it until this is mended: ${unsaved}.`);
  }
  terminal.result(
    { to: until_ms === undefined ? "calendar" : to, until_ms, unsaved },
    until_ms === undefined
      ? `${site.name} follows its calendar again.`
      : `${site.name} is ${to} until ${localTime(until_ms, config.time_zone)}, ${config.time_zone} time.`,
  );
}
