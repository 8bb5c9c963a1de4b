import { binocularShare, segregation } from "../../../brain/neurotrophic/anatomy.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, margin, mean, meanAndMargin, percent } from "../statistics.ts";
import { koalaFigures } from "./koala_figures.ts";
import { CODING_NAMES, CODINGS, type Correlation, type KoalaJob, type KoalaResult, OFFSETS_PX } from "./koala_runs.ts";

export type Run = KoalaJob & KoalaResult;

/** A map has unfolded once its disorder is below this share of what it was. */
const UNFOLDED = 1 / 3;
/** The columns have formed once segregation has reached this. */
const SEGREGATED = 0.5;
/** In pixels: where the autocorrelation is compared in the two directions. */
const NEARBY = 3;

const at = (all: readonly Correlation[], dx: number, dy: number): number =>
  all.find((c) => c.dx === dx && c.dy === dy)!.r;
const peak = ({ cross }: Run): Correlation => cross.reduce((a, b) => b.r > a.r ? b : a);
const unfoldedAt = ({ topography: looks }: Run): number =>
  looks.find(({ disorder }) => disorder < UNFOLDED * looks[0].disorder)?.iterations ?? Infinity;
const segregatedAt = ({ columns }: Run): number =>
  Math.min(
    ...columns.map(({ course }) => course.find((look) => look.segregation >= SEGREGATED)?.iterations ?? Infinity),
  );

function span(iterations: number[]): string {
  const ends = new Set([Math.min(...iterations), Math.max(...iterations)]);
  return Array.from(ends, (end) => Number.isFinite(end) ? end.toLocaleString("en") : "never").join(" to ");
}

export function koalaFindings(runs: readonly Run[]): Findings {
  const coded = CODINGS.map((coding) => runs.filter((run) => run.coding === coding));
  const [raw, onOff] = coded;
  const both = (describe: (own: Run[]) => string): string =>
    coded.map((own) => `${CODING_NAMES[own[0].coding]} ${describe(own)}`).join("; ");
  const average = (own: Run[], of: (run: Run) => number, places: number): string => fixed(mean(own.map(of)), places);
  const sooner = (claim: string, paper: string, when: (run: Run) => number): Claim => ({
    claim,
    paper,
    measured: `${both((own) => `by ${span(own.map(when))}`)} iterations`,
    holds: onOff.every((run, i) => when(run) < when(raw[i])),
  });
  const upright = (run: Run): number => at(run.auto, 0, NEARBY) - at(run.auto, NEARBY, 0);
  return {
    claims: [
      {
        claim: "ON/OFF coding lowers the correlation between the eyes",
        paper: "a considerably lower maximum, both at about 20 pixels (figure 7)",
        measured: both((own) =>
          `${average(own, (run) => peak(run).r, 2)} at ${average(own, (run) => peak(run).dx, 0)} pixels`
        ),
        holds: onOff.every((run, i) => peak(run).r < peak(raw[i]).r),
      },
      {
        claim: "It biases the autocorrelation toward the vertical",
        paper: "a considerable bias, where raw is about symmetric (figure 8)",
        measured: `${NEARBY} pixels down and across: ` +
          both((own) =>
            [[0, NEARBY], [NEARBY, 0]].map(([dx, dy]) => average(own, (run) => at(run.auto, dx, dy), 2)).join(" and ")
          ),
        holds: onOff.every((run, i) => upright(run) > Math.max(0, upright(raw[i]))),
      },
      ...coded.map((own): Claim => ({
        claim: `The topographic map unfolds with ${CODING_NAMES[own[0].coding].replace("Raw", "raw")} input`,
        paper: `almost perfect, but for its edges (figure ${own === raw ? 9 : 10})`,
        measured: `disorder from ${average(own, (run) => run.topography[0].disorder, 2)} to ` +
          `${meanAndMargin(own.map((run) => run.topography.at(-1)!.disorder), 2)} pixels`,
        holds: own.every((run) => run.topography.at(-1)!.disorder < UNFOLDED * run.topography[0].disorder),
      })),
      sooner("ON/OFF unfolds it sooner", "much more rapidly", unfoldedAt),
      sooner("ON/OFF forms eye columns sooner", "mature by 50,000, against 250,000", segregatedAt),
      ...coded.map(binocularity),
      ...controlClaims(onOff),
    ],
    figures: koalaFigures(raw, onOff),
    method: methodOf(runs[0], raw, onOff),
  };
}

function controlClaims(onOff: Run[]): Claim[] {
  const controls = onOff.map((run) => run.controls!);
  return [
    {
      claim: "Control: with shuffled pixels the map does not unfold",
      paper: "not tried",
      measured: `disorder ends at ${meanAndMargin(controls.map(({ shuffled }) => shuffled.disorder), 2)} pixels`,
      holds: onOff.every((run) => run.controls!.shuffled.disorder >= UNFOLDED * run.topography[0].disorder),
    },
    {
      claim: "Control: eyes that see the same form no columns",
      paper: "not tried",
      measured: `${
        percent(mean(controls.map(({ alike }) => binocularShare(alike.dominance))))
      } of cells stay binocular`,
      holds: controls.every(({ alike }) => segregation(alike.dominance) < SEGREGATED),
    },
  ];
}

function methodOf({ pairs, frames, vertical_px }: Run, raw: Run[], onOff: Run[]): string {
  return (frames
    ? `The ${pairs} pairs of pictures are played forward and backward. If they are few, each showing is looked at in another place. `
    : `Each seed has a simulated office of its own, which a Koala sees in ${pairs} pairs of pictures from a circle 1 m across. `) +
    `They are 160 by 120, and a vertical misalignment of ${vertical_px} pixels was found and corrected. With each of ` +
    `${raw.length} seeds the maps grow for ${span([raw[0].iterations])} iterations on raw input and ${
      span([onOff[0].iterations])
    } on ON/OFF. ` +
    `Disorder is the mean distance of the cells' centres from a perfect grid, and a map has unfolded at ${
      percent(UNFOLDED)
    } of ` +
    `its first. Segregation is 0 when every cell hears both eyes alike and 1 when each hears one; columns have formed ` +
    `at ${SEGREGATED}, at either offset. A cell is binocular while each eye has a fifth of it. ± is the 95 % confidence interval ` +
    `over seeds. The controls have ON/OFF input.`;
}

function binocularity(own: Run[]): Claim {
  const correlation = OFFSETS_PX.map((offset_px) => mean(own.map(({ cross }) => at(cross, offset_px, 0))));
  const shares = OFFSETS_PX.map((_, i) => own.map(({ columns }) => binocularShare(columns[i].dominance)));
  const higher = correlation[1] > correlation[0] ? 1 : 0;
  const gains = shares[higher].map((share, seed) => share - shares[1 - higher][seed]);
  const isRaw = own[0].coding === "raw";
  return {
    claim: `With ${
      isRaw ? "raw" : "ON/OFF"
    } input, the offset that correlates the eyes more leaves more binocular cells`,
    paper: isRaw ? "greater binocularity at 20 pixels (figure 12)" : "slightly greater at 20 pixels (figure 13)",
    measured: OFFSETS_PX.map((offset_px, i) =>
      `at ${offset_px}, r = ${fixed(correlation[i], 2)} and ${
        meanAndMargin(shares[i].map((share) => 100 * share), 0)
      } %`
    ).join("; "),
    holds: mean(gains) > margin(gains),
  };
}
