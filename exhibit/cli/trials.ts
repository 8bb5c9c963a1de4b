import { Command } from "commander";
import { html } from "hono/html";
import Papa from "papaparse";
import { type Fit, fitWeights } from "../../brain/robot/hybrid/fit.ts";
import { direction_deg } from "../../brain/robot/hybrid/measures.ts";
import { readRun, setsOf, type TrialSet } from "../../brain/robot/hybrid/run.ts";
import { rounded } from "../../core/arithmetic.ts";
import { printable } from "../../core/errors.ts";
import { SIDES } from "../../mqtt/topics/tissue.ts";
import { STABLE_M } from "../../mqtt/topics/trials.ts";
import { page, section, table } from "../recording/report/page.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { REPORT, TRIAL_TABLE } from "./output_kinds.ts";
import { columns, type Terminal } from "./terminal.ts";

const HEADINGS = [
  "Set",
  "Trials",
  "Direction",
  "From the first",
  "W: left to left",
  "right to left",
  "left to right",
  "right to right",
  "Explained",
];

interface Options {
  out?: string;
  csv?: string;
}

export function trialsCommand(terminal: Terminal): Command {
  return new Command("trials")
    .argument("<run>", "a run-….json in the state folder of a trials agent")
    .option("--out <file>", "write a page with the paths", flags.path)
    .option("--csv <file>", "write every point of every trial as a table", flags.path)
    .addHelpText("after", flags.example("trials state/trials/run-2026-01-15T093000Z.json --out run.html"))
    .action((file: string, options: Options) => summarise(file, options, terminal));
}

async function summarise(file: string, { out, csv }: Options, terminal: Terminal): Promise<void> {
  const run = await readRun(file);
  const pageOutput = out ? new Output(out, REPORT) : undefined;
  const tableOutput = csv ? new Output(csv, TRIAL_TABLE) : undefined;
  const recorded = setsOf(run).filter(({ trials }) => trials.length > 0);
  const sets = recorded.map(({ name, trials, distance_m }) => (
    {
      name,
      trials: trials.length,
      direction_deg: rounded(direction_deg(trials), 1),
      distance_m,
      fit: fitWeights(trials),
    }
  ));
  const stable = isStable(recorded);
  const verdict = [
    stable === null
      ? "No whole set repeats the first, so stability cannot be judged."
      : `The preparation is ${stable ? "stable: every" : "not stable: not every"} repeat of the first set lies within ${
        100 * STABLE_M
      } cm of it.`,
    ...run.interruptions.map(({ at, cause }) => `Interrupted at ${at}: ${cause}`),
  ];
  const fit = fitWeights(recorded.flatMap(({ trials }) => trials));
  const rows = sets.map(({ name, trials, direction_deg, distance_m, fit }) => [
    name,
    `${trials}`,
    `${direction_deg.toFixed(0)}°`,
    distance_m === undefined ? "" : `${(100 * distance_m).toFixed(1)} cm`,
    ...cellsOf(fit),
  ]).concat(fit && sets.length > 1 ? [["All", "", "", "", ...cellsOf(fit)]] : []);
  await tableOutput?.write([pointsTable(recorded)]);
  await pageOutput?.write([await pageOf(run.protocol.title, recorded, rows, verdict)]);
  terminal.result(
    { title: run.protocol.title, sets, stable, fit, interruptions: run.interruptions },
    printable([run.protocol.title, ...columns([HEADINGS, ...rows]), ...verdict].join("\n")),
  );
}

/** Whether every repeat of the first set lies near it, or null if there is no repeat. */
function isStable(recorded: readonly TrialSet[]): boolean | null {
  // Sets under other conditions are meant to differ.
  const conditions = ({ trials: [{ mode, gains }] }: TrialSet): string => `${mode} ${gains}`;
  const repeats = recorded.filter((set) => set.distance_m !== undefined && conditions(set) === conditions(recorded[0]));
  return repeats.length > 0 ? repeats.every(({ distance_m }) => distance_m! <= STABLE_M) : null;
}

async function pageOf(title: string, recorded: TrialSet[], rows: string[][], verdict: string[]): Promise<string> {
  const { pathsPlot } = await import("../recording/report/paths.ts");
  const plots = [
    ...recorded.length > 0 ? [pathsPlot(recorded, Math.min(4, recorded.length))] : [],
    table(HEADINGS, rows),
  ];
  const caption = "Direction is the mean of the paths' ends, anticlockwise from lamp 1. W is in spikes for each pulse.";
  return page(title, html`${verdict.map((line) => html`<p>${line}</p>`)}${section({ title: "Sets", caption, plots })}`);
}

function cellsOf(fit: Fit | undefined): string[] {
  return fit ? [...fit.weights.flat().map((weight) => weight.toFixed(2)), `${(100 * fit.explained).toFixed(0)} %`] : [];
}

function pointsTable(sets: readonly TrialSet[]): string {
  const fields = [
    "set",
    "lamp",
    "t_s",
    "x_m",
    "y_m",
    "heading_rad",
    ...["pulses", "firing_hz"].flatMap((key) => SIDES.map((side) => `${side}_${key}`)),
  ];
  const data = sets.flatMap(({ name, trials }) =>
    trials.flatMap(({ lamp, t_s, x_m, y_m, heading_rad, pulses, firing_hz }) =>
      t_s.map((
        _,
        i,
      ) => [name, lamp, ...[t_s, x_m, y_m, heading_rad, ...pulses, ...firing_hz].map((values) => values[i])])
    )
  );
  return `${Papa.unparse({ fields, data }, { escapeFormulae: true, newline: "\n" })}\n`;
}
