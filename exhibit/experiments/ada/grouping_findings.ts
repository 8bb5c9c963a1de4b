import * as Plot from "@observablehq/plot";
import { CUES } from "../../../mqtt/topics/mind.ts";
import { MODES } from "../../../mqtt/topics/room.ts";
import { floorMaps } from "../../recording/report/floor_maps.ts";
import type { Figure } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, isClearlyPositive, mean, meanAndError, percent } from "../statistics.ts";
import { type GroupingJob, type GroupingResult, PAPER_GROUP, type Visit } from "./grouping_runs.ts";

type Run = GroupingJob & GroupingResult;
type Cues = GroupingJob["cues"];

const ENOUGH_RUNS = 0.8;
const PAPER_SHIFT_M = 1.1;
const GROUP = MODES.indexOf("group");
const CONDITIONS: Readonly<Record<Cues, string>> = { learnt: "DAC", random: "random cues", none: "no cues" };
const isLarge = ({ size, changed }: Visit): boolean => size === PAPER_GROUP && !changed;
const SERIES: readonly { name: string; has(visit: Visit): boolean }[] = [
  { name: "groups of 30", has: isLarge },
  { name: "groups of 5, 11 or 17", has: ({ size }) => size !== PAPER_GROUP },
  { name: "groups of 30, after their tastes change", has: ({ changed }) => changed },
];

function hasFound({ weights, best }: Visit): boolean {
  return weights.every((weight, cue) => cue === best || weight < weights[best]);
}

export function groupingFindings(runs: readonly Run[]): Findings {
  const under = (cues: Cues): Run[] => runs.filter((run) => run.cues === cues);
  const group_s = mean(runs.flatMap(({ visits }) => visits.map(({ group_s }) => group_s)));
  return {
    claims: [tastes(under("random")), ...learning(under("learnt")), ...shifting(under)],
    figures: [...maps(under), centres(under), ...weights(under("learnt"))],
    method:
      `Ada's twin runs from its tiles' bytes to its cues, with ${under("learnt").length} seeds for each of DAC, ` +
      `random cues and no cues. A new group comes for each cycle, and weights start at zero. Group lasts ${
        fixed(group_s, 0)
      } s on average, against the paper's 30 s; the other modes are shortened. The visitors are simulated and see only ` +
      `the tiles' colours, so this tests the algorithm, not people, and the size of the shift reflects how far they ` +
      `are made to walk. A cue counts as found if its appetitive weight is the largest at the end of the last cycle. ` +
      `A shift is how much nearer to the goal the load's centre of gravity comes during Group, over all cycles with ` +
      `groups of 30; ± is the standard error over seeds, and a difference must be twice that.`,
  };
}

function tastes(runs: readonly Run[]): Claim {
  const [best, others] = (["best", "others"] as const).map((cue) =>
    mean(runs.map(({ tally }) => tally[cue].followed)) / mean(runs.map(({ tally }) => tally[cue].noticed))
  );
  return {
    claim: "The simulated visitors follow their best cue 60 % of the time, and the others 30 to 40 %",
    paper: "not measured",
    measured: `${percent(best)} and ${percent(others)}, under random cues`,
    holds: Math.abs(best - 0.6) <= 0.03 && others >= 0.3 && others <= 0.4,
  };
}

function learning(runs: readonly Run[]): Claim[] {
  return SERIES.map(({ name, has }) => {
    const last = runs.map(({ visits }) => visits.findLast(has)!);
    const found = last.filter(hasFound).length;
    return {
      claim: `In at least ${percent(ENOUGH_RUNS)} of runs, DAC finds the best cue in ten cycles with ${name}`,
      paper: "weights grow for some cues (figure 23); the best one was not known",
      measured: `${found} of ${last.length} runs after cycle ${last[0].cycle}, where chance is 1 in ${CUES.length}`,
      holds: found >= ENOUGH_RUNS * last.length,
    };
  });
}

function shifting(under: (cues: Cues) => Run[]): Claim[] {
  const shifts_m = (cues: Cues): number[] =>
    under(cues).map(({ visits }) =>
      mean(visits.filter(isLarge).map(({ to_goal_m: { [GROUP]: trace } }) => trace[0] - trace.at(-1)!))
    );
  const beyond = (cues: Cues): number[] => shifts_m(cues).map((control, i) => shifts_m("learnt")[i] - control);
  return [
    ...(["none", "random"] as const).map((cues) => ({
      claim: `DAC shifts the crowd further toward the goal than ${CONDITIONS[cues]}`,
      paper: cues === "none" ? "a shift with learning, and none without (figure 22)" : "not tried",
      measured: `${meanAndError(shifts_m("learnt"), 2)} m against ${meanAndError(shifts_m(cues), 2)} m`,
      holds: isClearlyPositive(beyond(cues)),
    })),
    {
      claim: "Beside no cues, the shift is at least as large as Ada's",
      paper: `about 1.5 m in the text, and ${PAPER_SHIFT_M} m in figure 22`,
      measured: `${meanAndError(beyond("none"), 2)} m`,
      holds: mean(beyond("none")) >= PAPER_SHIFT_M,
    },
  ];
}

function maps(under: (cues: Cues) => Run[]): Figure[] {
  const [{ tiles, goal }] = under("none");
  const occupied = (cues: Cues, mode: number): number[] =>
    tiles.map((_, tile) => 100 * mean(under(cues).map(({ occupancy }) => occupancy[mode][tile])));
  const gained = (cues: Cues, mode: number) => {
    const control = occupied("none", mode);
    const values = occupied(cues, mode).map((share, tile) => share - control[tile]);
    return { title: `${MODES[mode]}, ${CONDITIONS[cues]}`, values };
  };
  const byMode = MODES.map((title, mode) => ({ title, values: occupied("none", mode) }));
  const differences = [gained("learnt", GROUP - 1), gained("learnt", GROUP), gained("random", GROUP)];
  return [{
    title: "Where visitors stand, with no cues (figure 20)",
    caption: "They come in on the left and leave on the right. The ring is the goal.",
    plots: [floorMaps({ tiles }, byMode, { type: "sqrt", scheme: "YlGnBu", label: "Time loaded (%)" }, goal)],
  }, {
    title: "What cues change (figure 21)",
    caption: "Each condition less the one with no cues.",
    plots: [
      floorMaps({ tiles }, differences, { type: "diverging", scheme: "BuRd", label: "More time loaded (%)" }, goal),
    ],
  }];
}

function centres(under: (cues: Cues) => Run[]): Figure {
  const POINTS = 12;
  const rows = Object.entries(CONDITIONS).flatMap(([cues, condition]) => {
    const visits = under(cues as Cues).flatMap(({ visits }) => visits.filter(isLarge));
    return Array.from({ length: POINTS * MODES.length }, (_, i) => {
      const mode = Math.floor(i / POINTS);
      const part = (i % POINTS + 0.5) / POINTS;
      const all = visits.flatMap(({ to_goal_m: { [mode]: trace } }) => trace[Math.floor(part * trace.length)] ?? []);
      return { condition, at: mode + part, to_goal_m: mean(all) };
    });
  });
  return {
    title: "The centre of gravity through the cycle (figure 22)",
    caption: "The mean over all groups of 30, with each mode drawn at the same length.",
    plots: [plotted({
      height: 300,
      x: {
        label: null,
        domain: [0, MODES.length],
        ticks: MODES.map((_, i) => i + 0.5),
        tickSize: 0,
        tickFormat: (at) => MODES[Math.floor(at)],
      },
      y: { label: "Distance from the goal (m)", grid: true, zero: true },
      color: { legend: true, domain: Object.values(CONDITIONS) },
      marks: [
        Plot.rectX([GROUP], { x1: GROUP, x2: GROUP + 1, fill: "#eee" }),
        Plot.line(rows, { x: "at", y: "to_goal_m", stroke: "condition", strokeWidth: 2 }),
      ],
    })],
  };
}

function weights(runs: readonly Run[]): Figure[] {
  const [{ seed, visits, cycles }] = runs;
  const large = visits.filter(({ size }) => size === PAPER_GROUP);
  const history = large.flatMap(({ weights, best }, i) =>
    CUES.map((cue, each) => ({ cue, cycle: i + 1, weight: weights[each], isBest: each === best }))
  );
  const found = SERIES.flatMap(({ name, has }) =>
    Array.from({ length: cycles }, (_, i) => (
      { name, cycle: i + 1, share: 100 * mean(runs.map(({ visits }) => Number(hasFound(visits.filter(has)[i])))) }
    ))
  );
  const x = { label: "Cycle", interval: 1, tickFormat: "d" };
  return [{
    title: "The weights (figure 23)",
    caption: `Seed ${seed}, for groups of 30. Dots mark the hidden best cue, which changes after cycle ${cycles}.`,
    plots: [plotted({
      height: 280,
      x,
      y: { label: "Appetitive weight", grid: true, zero: true },
      color: { legend: true, domain: CUES },
      marks: [
        Plot.line(history, { x: "cycle", y: "weight", stroke: "cue", strokeWidth: 2 }),
        Plot.dot(history, { filter: "isBest", x: "cycle", y: "weight", fill: "cue", r: 4.5 }),
      ],
    })],
  }, {
    title: "Learning, over all seeds",
    caption: "The dashed line is chance.",
    plots: [plotted({
      height: 280,
      x,
      y: { label: "Runs with the best cue ahead (%)", domain: [0, 100], grid: true },
      color: { legend: true, domain: SERIES.map(({ name }) => name) },
      marks: [
        Plot.ruleY([100 / CUES.length], { strokeDasharray: "4" }),
        Plot.line(found, { x: "cycle", y: "share", stroke: "name", strokeWidth: 2, marker: true }),
      ],
    })],
  }];
}
