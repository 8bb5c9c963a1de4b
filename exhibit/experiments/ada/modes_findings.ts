import * as Plot from "@observablehq/plot";
import { MODES } from "../../../mqtt/topics/room.ts";
import type { Figure } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import { timelinePlots } from "../../recording/report/timeline.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, mean } from "../statistics.ts";
import { CROWDS, type ModesJob, type ModesResult, type Sample } from "./modes_runs.ts";

type Run = ModesJob & ModesResult;

const NEAR_FIVE_MINUTES_S = [270, 330];
/** A timer alone would give the same length to within a tenth of a second. */
const VARIES_S = 3;
/** Twice the usual length, which is the most that the modes allow. */
const LOCKED_S = 600;
const CRUSH = 40;

function cycles_s({ spells }: Run): number[] {
  const starts = spells.filter(({ mode }) => mode === "sleep").map(({ start_s }) => start_s);
  return starts.slice(1).map((start_s, i) => start_s - starts[i]);
}

function range(values: readonly number[]): string {
  return `${[...new Set([Math.min(...values), Math.max(...values)].map((value) => fixed(value, 0)))].join(" to ")} s`;
}

export function modesFindings(runs: readonly Run[]): Findings {
  const among = (crowd: Run["crowd"]): Run[] => runs.filter((run) => run.crowd === crowd);
  const usual_s = among("usual").flatMap(cycles_s);
  const survival = (test: (visitors: number) => boolean): number =>
    mean(
      runs.flatMap(({ samples }) => samples.filter(({ visitors }) => test(visitors)).map(({ survival }) => survival)),
    );
  const roomy = survival((heads) => heads >= 20 && heads <= 30);
  const crushed = survival((heads) => heads > CRUSH);
  const spreads_s = among("usual").map(cycles_s).map((lengths) => Math.max(...lengths) - Math.min(...lengths));
  const keepsGoing = (crowd: Run["crowd"], claim: string): Claim => ({
    claim,
    paper: "the control module never failed during the Expo",
    measured: `${among(crowd).flatMap(cycles_s).length} cycles of ${range(among(crowd).flatMap(cycles_s))}`,
    holds: among(crowd).every((run) =>
      run.spells.every(({ mode }, i) => mode === MODES[i % MODES.length]) && cycles_s(run).length > 0 &&
      [...cycles_s(run), run.length_s - run.spells.findLast(({ mode }) => mode === "sleep")!.start_s]
        .every((length_s) => length_s < LOCKED_S)
    ),
  });
  return {
    claims: [
      keepsGoing("usual", "With usual groups, the six modes follow each other in order"),
      {
        claim: "A cycle lasts about five minutes",
        paper: "about 5 min on average",
        measured: `${fixed(mean(usual_s), 0)} s on average`,
        holds: mean(usual_s) >= NEAR_FIVE_MINUTES_S[0] && mean(usual_s) <= NEAR_FIVE_MINUTES_S[1],
      },
      {
        claim: "Its length varies with the visitors",
        paper: "varying lengths (figure 15)",
        measured: `${range(usual_s)}, against ${range(among("empty").flatMap(cycles_s))} in an empty room`,
        holds: spreads_s.every((spread_s) => spread_s > VARIES_S),
      },
      {
        claim: `Survival falls above ${CRUSH} visitors`,
        paper: "a sharp decrease (figure 15, C)",
        measured: `${fixed(crushed, 2)}, against ${fixed(roomy, 2)} with 20 to 30`,
        holds: crushed < roomy / 2,
      },
      keepsGoing("empty", "An empty room does not lock the cycle"),
      keepsGoing("crush", "A crush does not lock the cycle"),
    ],
    figures: [
      timeline("Usual groups (figure 15)", among("usual")[0]),
      againstHeads(runs.flatMap(({ samples }) => samples)),
      timeline("A crush", among("crush")[0]),
      timeline("An empty room", among("empty")[0]),
    ],
    method:
      `Ada's twin runs for ${fixed(runs[0].length_s / 60, 0)} min with each of ${among("usual").length} seeds and ` +
      `three crowds: groups of about ${CROWDS.usual}, nobody, and groups of about ${CROWDS.crush}. Head counts are the ` +
      `tracker's. The microphones have a stand-in with their measured errors. The visitors are simulated, so this tests ` +
      `the control scheme, not people. A cycle counts as locked after ${LOCKED_S} s, and survival as fallen below half.`,
  };
}

function timeline(title: string, { seed, samples, spells, sounds, length_s }: Run): Figure {
  const modes = spells.map(({ mode, start_s }, i) => ({
    mode,
    from_s: start_s,
    to_s: spells[i + 1]?.start_s ?? length_s,
    share: 1,
  }));
  const heard = sounds.filter(({ kind }) => kind === "clap" || kind === "ada").map((sound) => ({ ...sound, count: 1 }));
  return {
    title,
    caption: `Seed ${seed}. From the top: the goals, the mode, fingers and gazers in use, sounds heard, and the floor.`,
    plots: timelinePlots({ samples, modes, sounds: heard, length_s }, (t_s) => t_s / 60, { label: "Minutes" }),
  };
}

function againstHeads(samples: readonly Sample[]): Figure {
  const byHeads = [...Map.groupBy(samples, ({ visitors }) => visitors)].sort(([a], [b]) => a - b)
    .map(([visitors, all]) => ({ visitors, survival: mean(all.map(({ survival }) => survival)) }));
  return {
    title: "Survival against the head count",
    caption: "The mean over all runs. Survival lags by 5 s, which lowers it while a crush is leaving.",
    plots: [plotted({
      height: 240,
      x: { label: "Visitors" },
      y: { label: "Survival", domain: [0, 1], grid: true },
      marks: [
        Plot.ruleX([CRUSH], { strokeDasharray: "4" }),
        Plot.line(byHeads, { x: "visitors", y: "survival", marker: true }),
      ],
    })],
  };
}
