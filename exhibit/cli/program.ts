import { Console } from "node:console";
import process from "node:process";
import { Command, CommanderError } from "commander";
import { causeOf, Failure, InputError, printable } from "../../core/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import { bridgeCommand } from "./bridge.ts";
import { calibrateCommand } from "./calibrate.ts";
import { checkCommand } from "./check.ts";
import { demoCommand } from "./demo.ts";
import { deployCommand, rollbackCommand } from "./deploy.ts";
import { doctorCommand } from "./doctor.ts";
import { emotionCommand } from "./emotion.ts";
import { experimentCommand } from "./experiment.ts";
import { exportCommand } from "./export.ts";
import { firmwareCommand } from "./firmware.ts";
import { fixtureCommand } from "./fixture.ts";
import { example } from "./flags.ts";
import { botCommand, observeCommand } from "./gamebots.ts";
import { hearCommand } from "./hear.ts";
import { hoursCommand } from "./hours.ts";
import { initCommand } from "./init.ts";
import { monitorCommand } from "./monitor.ts";
import { recordCommand } from "./record.ts";
import { rehearseCommand } from "./rehearse.ts";
import { releaseCommand } from "./release.ts";
import { replayCommand } from "./replay.ts";
import { reportCommand } from "./report.ts";
import { runCommand } from "./run.ts";
import { simulateCommand } from "./simulate.ts";
import { spikesCommand } from "./spikes.ts";
import { teachCommand } from "./teach.ts";
import { Terminal } from "./terminal.ts";
import { trackCommand } from "./track.ts";
import { trialsCommand } from "./trials.ts";
import { upCommand } from "./up.ts";

const COMMANDS = [
  demoCommand,
  initCommand,
  checkCommand,
  upCommand,
  releaseCommand,
  deployCommand,
  rollbackCommand,
  doctorCommand,
  hoursCommand,
  rehearseCommand,
  monitorCommand,
  recordCommand,
  replayCommand,
  exportCommand,
  reportCommand,
  trackCommand,
  fixtureCommand,
  hearCommand,
  teachCommand,
  emotionCommand,
  spikesCommand,
  trialsCommand,
  simulateCommand,
  runCommand,
  bridgeCommand,
  botCommand,
  observeCommand,
  experimentCommand,
  calibrateCommand,
  firmwareCommand,
];
const EXIT = { done: 0, failed: 1, bad_input: 2 };

export function program(terminal: Terminal): Command {
  const root = new Command("innervate").description(manifest.description).version(manifest.version)
    .addHelpText("after", example("demo", "help rehearse"));
  for (const make of COMMANDS) root.addCommand(make(terminal));
  const prepare = (command: Command): void => {
    command.exitOverride().configureOutput({ outputError: () => {} });
    if (command.commands.length === 0) command.option("--json", "print one JSON object on standard output");
    command.commands.forEach(prepare);
  };
  prepare(root);
  return root;
}

/** Runs a command line, and resolves to its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  const terminal = new Terminal({ json: args.includes("--json") });
  // A user's own TypeScript may print, and standard output is kept for the result.
  Object.assign(console, new Console(process.stderr));
  try {
    await program(terminal).parseAsync(args, { from: "user" });
    return EXIT.done;
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return EXIT.done;
    if (thrown instanceof CommanderError && thrown.code === "commander.help") return EXIT.bad_input;
    const error = thrown instanceof CommanderError
      ? new InputError(printable(thrown.message).replace(/^error: /, "").replaceAll("\n", " "))
      : thrown;
    if (error instanceof InputError) {
      terminal.failure({ errors: error.problems }, error.message);
      return EXIT.bad_input;
    }
    const message = causeOf(error);
    const unforeseen = !(error instanceof Failure) && error instanceof Error;
    terminal.failure({ errors: [{ message }] }, unforeseen ? `This is a bug in Innervate: ${error.stack}` : message);
    return EXIT.failed;
  }
}
