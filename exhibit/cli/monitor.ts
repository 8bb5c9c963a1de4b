import { Command, Option } from "commander";
import { counted } from "../../core/counted.ts";
import { Failure, InputError } from "../../core/errors.ts";
import { logFor } from "../../core/log.ts";
import { brokerUrl } from "../../mqtt/broker_address.ts";
import { openClient } from "../../mqtt/client.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { SiteTime } from "../../mqtt/site_time.ts";
import type { Connect } from "../../mqtt/transport.ts";
import { KINDS } from "../components/kinds.ts";
import { BrokerEditor } from "../operations/monitor/broker_editor.ts";
import { expectedOf } from "../operations/monitor/expectations.ts";
import { jsonLines } from "../operations/monitor/lines.ts";
import { Monitor } from "../operations/monitor/monitor.ts";
import { checkedFilters } from "../operations/monitor/names.ts";
import { summaryOf } from "../operations/monitor/summary.ts";
import { visible } from "../operations/monitor/text.ts";
import { loadSite } from "../site/load.ts";
import type { Site } from "../site/site.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { accessFor, type LoginOptions, loginOptions } from "./login_flags.ts";
import { Pipe } from "./pipe.ts";
import type { Terminal } from "./terminal.ts";

/** Long enough for `--json` to miss a topic that should speak every 2 s. */
const SUMMARY_S = 8;

interface Options extends LoginOptions {
  topic?: string[];
  for?: number;
  lines?: boolean;
  count?: number;
  publish?: string;
  message?: string;
  retain?: boolean;
  clear?: string;
  yes?: boolean;
  set?: string[];
}

interface Broker {
  readonly connect: Connect;
  readonly url: string;
}

export function monitorCommand(terminal: Terminal): Command {
  const watching = ["topic", "for", "lines", "count"];
  const command = new Command("monitor")
    .argument("[site]", `${flags.SITE_HELP}: gives the broker, and what should be speaking`);
  for (const option of loginOptions()) command.addOption(option);
  return command
    .option(
      "--topic <filter>",
      "listen only to this MQTT filter; may be repeated (default: #)",
      (filter: string, earlier: string[] = []) => [...earlier, filter],
    )
    .option("--for <time>", `stop after this long (default: at Ctrl-C, or ${SUMMARY_S}s with --json)`, flags.seconds)
    .addOption(new Option("--lines", "print JSON lines, as it does into a pipe").conflicts("json"))
    .addOption(
      new Option("--count <n>", "print so many messages as JSON lines").argParser(flags.wholeNumber).conflicts("json"),
    )
    .addOption(new Option("--publish <topic>", "publish one message instead").conflicts([...watching, "clear"]))
    .option("--message <text>", "the payload to publish")
    .option("--retain", "have the broker keep it")
    .addOption(new Option("--clear <filter>", "list the retained topics under a filter instead").conflicts(watching))
    .option("--yes", "and remove their messages")
    .addOption(flags.setOption())
    .addHelpText(
      "after",
      flags.example(
        "monitor ada",
        "monitor --broker mqtt://127.0.0.1:1884 --topic 'sensors/#' | jq .value",
        `monitor ada --publish innervate/ada/modes/hold --message '{"mode":"play"}'`,
        "monitor --clear 'old-room/#' --yes",
      ),
    )
    .action((reference: string | undefined, options: Options) => monitor(reference, options, terminal));
}

async function monitor(reference: string | undefined, options: Options, terminal: Terminal): Promise<void> {
  const { publish, message, retain = false, clear, yes = false } = options;
  if (publish === undefined ? message !== undefined || retain : message === undefined) {
    throw new InputError("--publish needs --message, and --message and --retain need --publish");
  }
  if (yes && clear === undefined) throw new InputError("--yes goes with --clear");
  if (options.set && reference === undefined) throw new InputError("--set needs a site");
  if (options.count === 0) throw new InputError("--count must be at least 1");
  const site = reference === undefined ? undefined : await loadSite(reference, KINDS, options.set);
  const { address, credentials } = await accessFor(site, options);
  const connect = overMqtt(address, terminal.clock, credentials);
  if (publish === undefined && clear === undefined) {
    return await watch({ connect, url: brokerUrl(address) }, site, options, terminal);
  }
  await using editor = new BrokerEditor(connect, terminal.clock);
  if (publish !== undefined) {
    const { reply } = await editor.publish({ topic: publish, payload: new TextEncoder().encode(message), retain });
    return terminal.result({ topic: publish, reply }, reply === undefined ? "Published." : `Answered: ${reply}`);
  }
  const topics = await (yes ? editor.clear(clear!) : editor.retained([clear!]));
  const amount = counted(topics.length, "retained topic");
  terminal.result(
    { topics, cleared: yes },
    [...topics.map((topic) => visible(topic, 1000)), yes ? `Cleared ${amount}.` : `Add --yes to clear ${amount}.`].join(
      "\n",
    ),
  );
}

async function watch(
  { connect, url }: Broker,
  site: Site | undefined,
  options: Options,
  terminal: Terminal,
): Promise<void> {
  const { clock } = terminal;
  const filters = checkedFilters(options.topic ?? ["#"]);
  const isScreen = !terminal.json && !options.lines && !options.count && Deno.stdout.isTerminal() &&
    Deno.stdin.isTerminal();
  const screen = isScreen ? await import("../operations/monitor/terminal/screen.ts") : undefined;
  using interrupted = interruption();
  const done = new AbortController();
  const signal = AbortSignal.any([interrupted.signal, done.signal]);
  // It is there only to measure site time, and the monitor says what is wrong with the connection.
  await using client = site &&
    openClient({ id: `terminal-${Deno.pid}`, site, connect, clock, log: logFor("", () => {}) });
  const time = client?.time ?? new SiteTime(clock);
  await using monitor = new Monitor({ connect, clock, time, filters, expected: site && expectedOf(site) });
  if (!await monitor.reached) {
    throw new Failure(`${monitor.trouble}. Start a site with demo or up, or check --broker and the login`);
  }
  clock.sleep(1000 * (options.for ?? (terminal.json ? SUMMARY_S : Infinity)), signal).then(() => done.abort());
  if (screen) return await screen.showMonitor(monitor, site ? `${site.name} at ${url}` : url, signal);

  using pipe = new Pipe(() => done.abort());
  let left = options.count ?? Infinity;
  if (!terminal.json) {
    monitor.listener = jsonLines(monitor, (line, isMessage) => {
      if (left > 0) pipe.write(line);
      if (isMessage && --left === 0) done.abort();
    });
  }
  await clock.sleep(Infinity, signal);
  monitor.review();
  monitor.listener = {};
  if (monitor.trouble && left > 0) throw new Failure(monitor.trouble);
  if (terminal.json) terminal.result(summaryOf(monitor), "");
}
