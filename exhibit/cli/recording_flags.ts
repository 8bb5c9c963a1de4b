import { Argument, InvalidArgumentError, Option } from "commander";
import type { Recording } from "../recording/recording.ts";
import { pattern } from "../recording/selection.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

function patterns(text: string, earlier: string[] = []): string[] {
  const given = text.split(",").map((each) => each.trim());
  const problem = given.map((each) => pattern.safeParse(each).error?.issues[0].message).find(Boolean);
  if (problem) throw new InvalidArgumentError(problem.replace(/^t/, "T"));
  return [...earlier, ...given];
}

export function recordingsArgument(): Argument {
  return new Argument("<files...>", "recordings of one site, or folders of them");
}

export function recordOption(): Option {
  return new Option("--record <file>", "keep the run's messages in this MCAP file").argParser(flags.path);
}

export function topicsOption(defaultValue = "all"): Option {
  const forms = "each is CHANNEL, AGENT/CHANNEL or AGENT/+, with commas between";
  return new Option("--topics <list>", `only these; ${forms} (default: ${defaultValue})`).argParser(patterns);
}

export function withoutOption(): Option {
  return new Option("--without <list>", "leave these topics out").argParser(patterns);
}

export function fromOption(): Option {
  return new Option("--from <time>", "begin 10min into it, say, or at the site's 14:30 or 2027-05-15T14:30");
}

export function toOption(): Option {
  return new Option("--to <time>", "end there");
}

/** Says what was wrong with the files, and returns it for `--json`. */
export function damageOf({ damage }: Recording, terminal: Terminal): string[] {
  for (const problem of damage) terminal.note(`Warning: ${problem}.`);
  return [...damage];
}
