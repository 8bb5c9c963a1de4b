import { Command } from "commander";
import { InputError, quote } from "../../core/errors.ts";
import { readRecording } from "../../core/wav/file.ts";
import { lessonName, lessonText, TAKES } from "../../edge/microphones/what/lesson_file.ts";
import { type Example, teach } from "../../edge/microphones/what/teaching.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { TAUGHT_SOUND } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

const MAX_DURATION_S = 20;

export function teachCommand(terminal: Terminal): Command {
  return new Command("teach")
    .argument("<name>", "what its events are to be called")
    .argument("<wav...>", `${TAKES.least} to ${TAKES.most} recordings, each with the sound once`)
    .option("--out <file>", "where to write it (default: NAME.sound.json)", flags.path)
    .addHelpText("after", flags.example("teach hello hello-*.wav", "hear visit.wav --sound hello.sound.json"))
    .action(async (name: string, files: string[], { out = `${name}.sound.json` }: { out?: string }) => {
      const problem = lessonName.safeParse(name).error?.issues[0].message;
      if (problem) throw new InputError(`the name ${quote(name)} ${problem}`);
      const output = new Output(out, TAUGHT_SOUND);
      const examples: Example[] = [];
      for (const file of new Set(files)) {
        examples.push({ file, ...await readRecording(file, { longest_s: MAX_DURATION_S }) });
      }
      const { lesson, odd } = teach(name, examples);
      await output.write([lessonText(lesson)]);
      terminal.result(
        { name, out, takes: lesson.takes.length, limit: lesson.limit, odd },
        [
          ...odd.map((file) => `${file} is unlike the others. If it holds something else, teach again without it.`),
          `Wrote ${out} from ${lesson.takes.length} recordings. List it under the microphones agent's "sounds".`,
        ].join("\n"),
      );
    });
}
