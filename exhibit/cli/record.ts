import { Command } from "commander";
import { Failure, InputError } from "../../core/errors.ts";
import { type Log, logFor } from "../../core/log.ts";
import { type BrokerAddress, brokerUrl } from "../../mqtt/broker_address.ts";
import { openClient } from "../../mqtt/client.ts";
import { overMqtt } from "../../mqtt/mqtt_transport.ts";
import { KINDS } from "../components/kinds.ts";
import { recorderConfig } from "../recording/config.ts";
import { madeFolder, startRecorder } from "../recording/recorder.ts";
import { recordInFolder } from "../recording/rotation.ts";
import { brokerAccess } from "../site/broker_access.ts";
import { loadSite } from "../site/load.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { Output } from "./output.ts";
import { RECORDING } from "./output_kinds.ts";
import { topicsOption, withoutOption } from "./recording_flags.ts";
import type { Terminal } from "./terminal.ts";

const FIRST_WORD_MS = 5000;

interface Options {
  out: string;
  topics?: string[];
  without?: string[];
  for?: number;
  rotate?: number;
  quota?: number;
  broker?: BrokerAddress;
  set?: string[];
}

export function recordCommand(terminal: Terminal): Command {
  return new Command("record")
    .argument("<site>", flags.SITE_HELP)
    .requiredOption("--out <path>", "a new .mcap file, or a folder for one file after another", flags.path)
    .addOption(topicsOption())
    .addOption(withoutOption())
    .option("--for <time>", "stop after this long (default: at Ctrl-C)", flags.seconds)
    .option("--rotate <time>", "in a folder, begin a new file after this long (default: 1h)", flags.seconds)
    .option("--quota <mb>", "in a folder, delete the site's oldest files past this (default: none)", flags.wholeNumber)
    .option("--broker <url>", "the running site's broker (default: the site file's)", flags.brokerAddress)
    .addOption(flags.setOption())
    .addHelpText(
      "after",
      flags.example(
        "record ada --out today.mcap --for 10min",
        "record my-room --out traffic --without colours --quota 2000",
      ),
    )
    .action((reference: string, options: Options) => record(reference, options, terminal));
}

async function record(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const { out, topics, without } = options;
  const isFile = /\.mcap$/i.test(out);
  if (isFile && (options.rotate ?? options.quota) !== undefined) {
    throw new InputError("--rotate and --quota go with a folder");
  }
  if (options.quota === 0) throw new InputError("--quota must be at least 1");
  const file = isFile ? new Output(out, RECORDING) : undefined;
  const site = await loadSite(reference, KINDS, options.set);
  const { address, credentials } = await brokerAccess(site, "operator", options.broker);
  const id = `terminal-${Deno.pid}`;
  const log = logFor("record", terminal.sink());
  const connect = overMqtt(address, terminal.clock, credentials);
  using interrupted = interruption();
  await using client = openClient({ id, site, connect, log, clock: terminal.clock });
  const { bus, clock, time } = client;
  for (let waited_ms = 0; !time.offset() && waited_ms < FIRST_WORD_MS; waited_ms += 50) await clock.sleep(50);
  if (!bus.online) {
    throw new Failure(`cannot reach the broker at ${brokerUrl(address)}; start the site with up or demo`);
  }
  if (!time.offset()) {
    log.warn(`${site.timekeeper} does not tell the time of ${site.name}, so this machine's is used until it does`);
  }

  const { promise: failed, reject: fail } = Promise.withResolvers<never>();
  const context = { id, site, bus, clock, time, log, connect, fail };
  const recorder = file
    ? await startRecorder(
      { topics, without, path: () => file.path, troubled: (failure) => failure && fail(failure) },
      context,
    )
    : await recordInFolder(
      {
        topics,
        without,
        folder: madeFolder(out),
        keep: Infinity,
        quota_mb: options.quota ?? Infinity,
        rotate: options.rotate ?? recorderConfig.parse({}).rotate,
      },
      warnOfTrouble(log),
      context,
    );
  try {
    terminal.note(`Recording ${site.name} in ${out}. Ctrl-C stops it.`);
    await Promise.race([clock.sleep(1000 * (options.for ?? Infinity), interrupted.signal), failed, client.failed]);
  } finally {
    await recorder[Symbol.asyncDispose]();
  }
  // The index is written last, and can be what does not fit.
  await Promise.race([failed, undefined]);
  const { messages } = recorder;
  if (messages === 0) {
    throw new Failure(`nothing of ${site.name} came from the broker at ${brokerUrl(address)}; is it running there?`);
  }
  terminal.result({ site: site.name, out, messages }, `Recorded ${messages} messages in ${out}.`);
}

/** Returns what logs a failure to write once, and then that writing works again. */
function warnOfTrouble(log: Log): (failure?: Failure) => void {
  let last: string | undefined;
  return (failure) => {
    if (failure?.message === last) return;
    last = failure?.message;
    log.warn(last ? `${last}; trying again` : "recording again");
  };
}
