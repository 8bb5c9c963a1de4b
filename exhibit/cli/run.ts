import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Command } from "commander";
import { Failure, InputError } from "../../core/errors.ts";
import { runArguments } from "../operations/program.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";

export function runCommand(): Command {
  return new Command("run")
    .argument("<file>", "the program", flags.path)
    .argument("[args...]", "for the program, as Deno.args; put -- before any that start with a hyphen")
    .addHelpText("after", flags.example("run sweep.ts", "run sweep.ts -- --seeds 10"))
    .action(async (file: string, args: string[]) => {
      if (!existsSync(file)) throw new InputError({ file, message: "cannot read it: no such file or folder" });
      using interrupted = interruption();
      const words = [...runArguments(resolve(file), ["--allow-all"]), ...args];
      const { code } = await new Deno.Command(Deno.execPath(), { args: words, signal: interrupted.signal }).spawn()
        .status;
      if (code !== 0) throw new Failure(`${file} ended with ${code}`);
    });
}
