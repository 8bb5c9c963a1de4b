import { Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../core/errors.ts";
import type { BrokerAddress } from "../../mqtt/broker_address.ts";
import { SPEEDS } from "../../mqtt/topics/replay.ts";
import { KINDS } from "../components/kinds.ts";
import { siteOf } from "../recording/enclosed_site.ts";
import { Recording } from "../recording/recording.ts";
import { type Destination, type Setting, toBroker, toConsole, toDevices } from "../recording/replay/destinations.ts";
import { spanOf } from "../recording/span.ts";
import { brokerAccess } from "../site/broker_access.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { damageOf, fromOption, recordingsArgument, recordOption, toOption } from "./recording_flags.ts";
import { type RerunFlags, rerunRecording } from "./rerun.ts";
import { clockFace, type Terminal } from "./terminal.ts";

interface Options extends RerunFlags {
  speed?: number;
  loop?: boolean;
  for?: number;
  port?: number;
  mqttPort?: number;
  broker?: BrokerAddress;
  drive?: boolean;
  rerun?: boolean;
}

export function replayCommand(terminal: Terminal): Command {
  const own = (flag: string, help: string): Option =>
    new Option(flag, help).argParser(flags.port).conflicts(["broker", "drive"]);
  return new Command("replay")
    .addArgument(recordingsArgument())
    .addOption(fromOption())
    .addOption(toOption())
    .option("--site <site>", "this site, instead of the one that the recording has in it")
    .addOption(flags.setOption())
    .optionsGroup("Playing:")
    .addOption(new Option("--speed <times>", "such as 0.5 or 10 (default: 1)").argParser(speed).conflicts("drive"))
    .option("--loop", "begin again at the end")
    .option("--for <time>", "stop after this long", flags.seconds)
    .addOption(own("--port <port>", "the console's port; 0 takes any free one (default: 8080)"))
    .addOption(own("--mqtt-port <port>", "its broker's port (default: any free one)"))
    .option("--broker <url>", "play to this broker, as the site SITE-replay, with no console", flags.brokerAddress)
    .option("--drive", "take the place of the brain of --site, and so move its real devices")
    .optionsGroup("Running again:")
    .addOption(
      new Option("--rerun", "feed the recorded sensors to the brain in virtual time, and show where it differs")
        .conflicts(["speed", "loop", "for", "port", "mqttPort", "broker", "drive"]),
    )
    .option("--seed <number>", "the brain's (default: the rehearsal's, or 1)", flags.wholeNumber)
    .option("--state <dir>", "start from a copy of what the brain has learnt in this state folder", flags.path)
    .addOption(recordOption())
    .addHelpText(
      "after",
      flags.example(
        "replay today.mcap --from 14:30 --speed 4",
        "replay today.mcap --rerun --set agents.modes.winner_take_all=soft",
      ),
    )
    .action(async (files: string[], options: Options) => {
      if (!options.rerun && (options.seed ?? options.state ?? options.record) !== undefined) {
        throw new InputError("--seed, --state and --record go with --rerun");
      }
      if (options.drive && options.site === undefined) {
        throw new InputError("--drive needs --site, to say whose devices");
      }
      await (options.rerun ? rerunRecording : playRecording)(new Recording(files), options, terminal);
    });
}

function speed(text: string): number {
  const times = Number(text.replace(",", ".").replace(/[x×]$/, ""));
  if (times >= SPEEDS.least && times <= SPEEDS.most) return times;
  throw new InvalidArgumentError(`It must be from ${SPEEDS.least} to ${SPEEDS.most}.`);
}

async function playRecording(recording: Recording, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const { speed = 1, loop } = options;
  using interrupted = interruption();
  await using stack = new AsyncDisposableStack();
  const setting = { recording, clock, stack, speed, loop, sink: terminal.sink(), ...spanOf(recording, options) };
  const { playing, name, broker, url } = await destinationOf(options, setting);
  const what = `${clockFace(playing.playback.length_s)} of ${recording.about.site}`;
  const where = `innervate/${name}/ at ${broker}`;
  terminal.note(`Playing ${what} on ${where}. Ctrl-C stops it.${url ? " Open:" : ""}`);
  terminal.result({ site: name, url, broker, length_s: playing.playback.length_s }, url ?? "");
  const over = clock.sleep(1000 * (options.for ?? Infinity), interrupted.signal);
  const { playback } = playing;
  stack.defer(clock.every(200, () => url || terminal.progress("Playing", playing.playback.at_s / playback.length_s)));
  // A console stays open at the end, to go back.
  await Promise.race([over, url ? playing.failed : playing.ended]);
  damageOf(recording, terminal);
  terminal.note(`Sent ${playing.sent} messages.`);
}

async function destinationOf(options: Options, setting: Setting): Promise<Destination> {
  // The login of a broker is never taken from a recording's site, which could name any file as its password.
  if (options.broker && options.site === undefined) return await toBroker({ address: options.broker }, setting);
  const site = await siteOf(setting.recording, options, KINDS, setting.stack);
  if (options.drive) return await toDevices(site, options.broker, setting);
  if (options.broker) return await toBroker(await brokerAccess(site, "operator", options.broker), setting);
  return await toConsole(site, options, setting);
}
