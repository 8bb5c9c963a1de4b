import type { WizardRun } from "../../mqtt/topics/wizard.ts";
import { mapLines } from "./error_maps.ts";
import { optionsOf } from "./wizard_options.ts";

export const NOT_A_CHOICE = "That is not one of the choices.";

/** What can be typed now. */
export function hints(run: WizardRun): string {
  const { number } = run.prompt;
  const each = optionsOf(run).map(({ word, label, usual }) => {
    if (usual) return number ? `[${number.label} in ${number.unit}, then Enter]` : `[Enter] ${label}`;
    return `[${word}] ${label}`.trim();
  });
  return each.join("  ");
}

export function summaryLines({ summary, maps = [] }: WizardRun): string[] {
  const width = Math.max(...summary.map(({ label }) => label.length));
  return [...summary.map(({ label, value }) => `  ${label.padEnd(width)}  ${value}`), ...mapLines(maps)];
}

/** Whether the wizard is measuring, and asks nothing. */
export function isBusy({ status, prompt }: WizardRun): boolean {
  return status === "running" && prompt.choices === undefined;
}

/** The step's heading, the summary so far and the last problem. */
export function stepLines(run: WizardRun): string[] {
  const { steps, step, prompt: { problem, progress } } = run;
  const heading = step < steps.length ? `Step ${step + 1} of ${steps.length}: ${steps[step]}` : "Summary";
  return [
    `${heading}${progress === undefined ? "" : `, ${Math.floor(100 * progress)} %`}`,
    ...summaryLines(run),
    ...problem ? [`! ${problem}`] : [],
  ];
}
