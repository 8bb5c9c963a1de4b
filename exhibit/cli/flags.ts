import { InvalidArgumentError, Option } from "commander";
import { DURATION_RULE, parseDuration } from "../../core/duration.ts";
import { InputError } from "../../core/errors.ts";
import { PORT_RULE } from "../../core/listen.ts";
import { FOLDER_RULE, isMidiFile } from "../../edge/music/config.ts";
import { BROKER_URL_RULE, type BrokerAddress, parseBrokerUrl } from "../../mqtt/broker_address.ts";

export { example } from "./example.ts";

function refuse(rule: string): never {
  throw new InvalidArgumentError(`It ${rule}.`);
}

export function seconds(text: string): number {
  return parseDuration(text) ?? refuse(DURATION_RULE);
}

export function port(text: string): number {
  return /^\d{1,5}$/.test(text) && Number(text) <= 65_535 ? Number(text) : refuse(PORT_RULE);
}

export function wholeNumber(text: string): number {
  return /^\d{1,15}$/.test(text) ? Number(text) : refuse("must be a whole number");
}

export function brokerAddress(text: string): BrokerAddress {
  // Commander would repeat the whole argument in its message, password and all.
  if (text.includes("@")) throw new InputError(`--broker ${BROKER_URL_RULE}; put those in the site file`);
  return parseBrokerUrl(text) ?? refuse(BROKER_URL_RULE);
}

export function path(text: string): string {
  return text === "" ? refuse("must not be empty") : text;
}

export function setOption(): Option {
  return new Option("--set <key=value>", "change one key of the site file for this run; may be repeated")
    .argParser((assignment: string, earlier: string[] = []) => [...earlier, assignment]);
}

export function hostOption(): Option {
  return new Option("--host <name>", "which of the site's hosts this is; needed when it has several");
}

export function stateOption(): Option {
  return new Option("--state <dir>", "the state folder (default: the host's, or ~/.local/state/innervate/SITE)")
    .argParser(path);
}

export function logLevelOption(): Option {
  return new Option("--log-level <level>", "print only log lines of this level and above")
    .choices(["info", "warn", "error"]).default("info");
}

export function crowdOption(): Option {
  return new Option("--crowd <file>", "replay real pedestrians from a table of t_s,id,x_m,y_m").argParser(path);
}

export function midiOption(): Option {
  return new Option("--midi <dir>", "record the music in this folder, as .mid files")
    .argParser((text) => isMidiFile(text) ? refuse(FOLDER_RULE) : path(text));
}

export const SITE_HELP = "a site file, its folder, or a built-in site";
