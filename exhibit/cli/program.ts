import { Console } from "node:console";
import process from "node:process";
import { Command, CommanderError } from "commander";
import { blameUserCode, causeOf, Failure, InputError, printable, UserCodeError } from "../../core/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import { COMMANDS, loadCommand } from "./catalogue.ts";
import { example } from "./example.ts";
import { Terminal } from "./terminal.ts";

const EXIT = { done: 0, failed: 1, bad_input: 2 };

/** Only the `wanted` commands are loaded. The others have just their line in the help. */
export async function program(terminal: Terminal, wanted: readonly string[] = Object.keys(COMMANDS)): Promise<Command> {
  const root = new Command("innervate").description(manifest.description).version(manifest.version)
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .addHelpText("after", example("demo", "help rehearse"));
  for (const [name, about] of Object.entries(COMMANDS)) {
    root.addCommand((wanted.includes(name) ? await loadCommand(name, terminal) : new Command(name)).description(about));
  }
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
    const [first, second] = args.filter((word) => !word.startsWith("-"));
    await (await program(terminal, [first === "help" ? second : first])).parseAsync(args, { from: "user" });
    return EXIT.done;
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return EXIT.done;
    if (thrown instanceof CommanderError && thrown.code === "commander.help") return EXIT.bad_input;
    const error = thrown instanceof CommanderError
      ? new InputError(printable(thrown.message).replace(/^error: /, "").replaceAll("\n", " "))
      : blameUserCode(thrown);
    if (error instanceof UserCodeError) {
      terminal.failure({ errors: [error.problem] }, error.message);
      return EXIT.bad_input;
    }
    if (error instanceof InputError) {
      terminal.failure({ errors: error.problems }, error.message);
      return EXIT.bad_input;
    }
    const message = causeOf(error);
    const isBug = !(error instanceof Failure) && error instanceof Error;
    terminal.failure({ errors: [{ message }] }, isBug ? `This is a bug in Innervate: ${error.stack}` : message);
    return EXIT.failed;
  }
}
