import { Command, InvalidArgumentError } from "commander";
import { rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import { readTable } from "../../core/table.ts";
import { WavFile } from "../../core/wav/file.ts";
import { Blanks } from "../../edge/tissue/blanks.ts";
import { Detector, USUAL } from "../../edge/tissue/detector.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { SPIKE_TIME_TABLE } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

interface Options {
  pulses?: string;
  channel: number;
  deviations: number;
  threshold?: number;
  blank: number;
  out?: string;
}

/** A table's times are rounded, and so is the sample at which an artefact shows. */
const BLANK_BEFORE_S = 0.0002;

const between = (least: number, most: number) => (text: string): number => {
  const value = /^\d*[.,]?\d+$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (value >= least && value <= most) return value;
  throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
};

export function spikesCommand(terminal: Terminal): Command {
  return new Command("spikes")
    .argument("<wav>", "the recording")
    .option("--pulses <file>", "a table of t_s: the stimulus pulses, whose artefacts are blanked", flags.path)
    .option("--channel <number>", "which one, from 1", flags.wholeNumber, 1)
    .option(
      "--deviations <number>",
      "the threshold, in standard deviations of the noise",
      between(2, 50),
      USUAL.deviations,
    )
    .option("--threshold <share>", "a fixed one instead, as a share of full scale", between(0.000001, 1))
    .option("--blank <ms>", "how long to blank after each pulse", between(1, 15), USUAL.blank_ms)
    .option("--out <file>", "write the spikes as a table of t_s", flags.path)
    .addHelpText(
      "after",
      flags.example("spikes nerve.wav", "spikes raw.wav --pulses raw.pulses.csv --channel 2 --out right.csv"),
    )
    .action(async (file: string, { pulses, channel, deviations, threshold, blank, out }: Options) => {
      const output = out ? new Output(out, SPIKE_TIME_TABLE) : undefined;
      using wav = await WavFile.open(file);
      const { rate_hz, channels } = wav;
      if (channel < 1 || channel > channels) {
        throw new InputError({ file, message: `has no channel ${channel}; it has ${channels}` });
      }
      const times_s = pulses
        ? (await readTable(pulses, { t_s: "number" })).map(({ t_s }) => t_s).sort((a, b) => a - b)
        : [];
      const blanks = new Blanks(BLANK_BEFORE_S * rate_hz, blank * rate_hz / 1000);
      times_s.forEach((t_s) => blanks.add(t_s * rate_hz));
      const detector = Object.assign(new Detector(rate_hz, { ...USUAL, deviations }), { fixedThreshold: threshold });
      const spikes_s: number[] = [];
      const found = (sample: number): unknown => spikes_s.push(rounded(sample / rate_hz, 6));
      for (let block = await wav.next(); block; block = await wav.next()) {
        detector.push(block[channel - 1], blanks.mask(detector.samples, block[0].length), found);
        terminal.progress("Reading", wav.progress);
      }
      detector.end(found);

      const duration_s = detector.samples / rate_hz;
      const unblanked_s = detector.unblanked / rate_hz;
      const outside = times_s.filter((t_s) => t_s < -1 || t_s > duration_s + 1).length;
      if (outside > 0) {
        terminal.note(`${outside} of the ${times_s.length} pulses lie outside the recording. Are they in seconds?`);
      }
      if (wav.headerNote) terminal.note(wav.headerNote);
      await output?.write([["t_s", ...spikes_s, ""].join("\n")]);
      const firing_hz = rounded(spikes_s.length / unblanked_s || 0, 2);
      terminal.result(
        { sample_rate: rate_hz, channels, channel, duration_s, unblanked_s, rate_hz: firing_hz, spikes_s },
        `${spikes_s.length} spikes in ${duration_s.toFixed(1)} s${channels > 1 ? ` of channel ${channel}` : ""}: ` +
          `${firing_hz} a second${
            times_s.length > 0 ? `, over the ${unblanked_s.toFixed(1)} s that were not blanked` : ""
          }. ` +
          (out ? `Their times are in ${out}.` : "For their times, use --out or --json."),
      );
    });
}
