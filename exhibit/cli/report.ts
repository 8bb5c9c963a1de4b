import { Command } from "commander";
import { Recording } from "../recording/recording.ts";
import { type Limits, spanOf } from "../recording/span.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { REPORT } from "./output_kinds.ts";
import { damageOf, fromOption, recordingsArgument, toOption } from "./recording_flags.ts";
import type { Terminal } from "./terminal.ts";

export function reportCommand(terminal: Terminal): Command {
  return new Command("report")
    .addArgument(recordingsArgument())
    .option("--out <file>", "the page", flags.path, "report.html")
    .addOption(fromOption())
    .addOption(toOption())
    .addHelpText("after", flags.example("report today.mcap --out today.html", "report traffic --from 2027-05-15T09:00"))
    .action(async (files: string[], { out, ...limits }: Limits & { out: string }) => {
      const recording = new Recording(files);
      const output = new Output(out, REPORT);
      // The plotting library is slow to load, and every command loads this file.
      const { reportOn } = await import("../recording/report/report.ts");
      const { page, facts } = reportOn(
        recording,
        spanOf(recording, limits),
        (share) => terminal.progress("Reading", share),
      );
      await output.write([page]);
      terminal.result({ out, ...facts, warnings: damageOf(recording, terminal) }, `Wrote ${out}.`);
    });
}
