import { fitWeights } from "../../../brain/robot/hybrid/fit.ts";
import { direction_deg, netDistance_m, taxisOf } from "../../../brain/robot/hybrid/measures.ts";
import { ARENA_RADIUS_M, STABLE_M, type Trial } from "../../../mqtt/topics/trials.ts";
import { SPIKES_PER_PULSE } from "../../components/tissue/twin/linear_brain.ts";
import { table } from "../../recording/report/page.ts";
import { pathsPlot } from "../../recording/report/paths.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, margin, mean, meanAndMargin, percent } from "../statistics.ts";
import { CREEP, type Run } from "./runs.ts";

/** A wiring seeks or avoids if it does so in this share of its trials. */
const MOSTLY = 0.9;
const FIT_WITHIN = 0.1;
/** An effect has vanished if it is not significant, and under this share of what it was. */
const VANISHED = 1 / 3;
const MODELS = ["linear", "spiking"] as const;

const of = (runs: readonly Run[], design: Run["design"]): Run[] => runs.filter((run) => run.design === design);
const isSignificant = (values: number[]): boolean => Math.abs(mean(values)) > margin(values);
const degrees = (values: number[]): string => `${meanAndMargin(values, 1)}°`;

/** For each seed, how far the paths have turned anticlockwise from one set to another. */
const rotation = (runs: Run[], from: number, to: number): number[] =>
  runs.map(({ sets }) => direction_deg(sets[to].trials) - direction_deg(sets[from].trials));

/** The distance of each later set from the first, in centimetres. */
const distances = ({ sets: [first, ...later] }: Run): number[] =>
  later.map(({ trials }) => 100 * netDistance_m(first.trials, trials));

function taxisClaims(runs: readonly Run[]): Claim[] {
  const trialsOf = ({ sets }: Run, move: string, mode: string): Trial[] =>
    sets.filter((set) => set.move === move).flatMap(({ trials }) => trials).filter((trial) => trial.mode === mode);
  const share = (model: Run["design"], move: string, mode: string, taxis: string): number =>
    mean(
      of(runs, model).flatMap((run) => trialsOf(run, move, mode)).map((trial) =>
        Number(taxisOf(trial, ARENA_RADIUS_M) === taxis)
      ),
    );
  const mostly = (claim: string, paper: string, ...cases: [move: string, mode: string, taxis: string][]): Claim => ({
    claim,
    paper,
    measured: cases.map((each) =>
      `${each[2]} in ${MODELS.map((model) => `${percent(share(model, ...each))} of ${model} trials`).join(" and ")}`
    ).join("; "),
    holds: cases.every((each) => MODELS.every((model) => share(model, ...each) >= MOSTLY)),
  });
  const doesBoth = (run: Run): boolean =>
    ["sought", "avoided"].every((taxis) =>
      trialsOf(run, "mixed", "direct").some((trial) => taxisOf(trial, ARENA_RADIUS_M) === taxis)
    );
  return [
    mostly("Contralateral wiring seeks the light", "positive phototaxis (figures 10, 11)", [
      "contralateral",
      "direct",
      "sought",
    ]),
    mostly("Ipsilateral wiring avoids it", "negative phototaxis", ["ipsilateral", "direct", "avoided"]),
    {
      claim: "Mixed wiring seeks some lamps and avoids others",
      paper: "intermediate behaviours",
      measured: MODELS.map((model) =>
        `both in ${of(runs, model).filter(doesBoth).length} of ${of(runs, model).length} ${model} sets`
      ).join("; "),
      holds: MODELS.every((model) => of(runs, model).every(doesBoth)),
    },
    mostly(
      "In reverse mode contralateral wiring avoids, and ipsilateral seeks",
      "it exchanges the diagonal weights with the others",
      ["contralateral", "reverse", "avoided"],
      ["ipsilateral", "reverse", "sought"],
    ),
  ];
}

function adaptationClaims(runs: readonly Run[]): Claim[] {
  const plastic = of(runs, "plastic");
  const frozen = of(runs, "frozen");
  const turns = (claim: string, paper: string, values: number[], sign: number): Claim => (
    { claim, paper, measured: degrees(values), holds: Math.sign(mean(values)) === sign && isSignificant(values) }
  );
  const hasVanished = (from: number): boolean => {
    const [left, whole] = [frozen, plastic].map((own) => rotation(own, from, from + 1));
    return left.length > 1 && !isSignificant(left) && Math.abs(mean(left)) < VANISHED * Math.abs(mean(whole));
  };
  return [
    turns(
      "Doubling the left gain turns the paths clockwise",
      "a predominant clockwise rotation (figure 12b)",
      rotation(plastic, 0, 1),
      -1,
    ),
    turns(
      "Five minutes of stimulation turn them further",
      "a strong one, with circles (12c)",
      rotation(plastic, 1, 2),
      -1,
    ),
    turns(
      "After five minutes of rest they swing back",
      "a large counter-clockwise shift (12d)",
      rotation(plastic, 2, 3),
      1,
    ),
    {
      claim: "Control: without plasticity, the last two vanish",
      paper: "not tried",
      measured: `${degrees(rotation(frozen, 1, 2))} and ${degrees(rotation(frozen, 2, 3))}; doubling gives ${
        degrees(rotation(frozen, 0, 1))
      }`,
      holds: hasVanished(1) && hasVanished(2),
    },
  ];
}

export function lampreyFindings(runs: readonly Run[]): Findings {
  const stability = (claim: string, paper: string, design: Run["design"], isStable: boolean): Claim => {
    const worst = of(runs, design).map((run) => Math.max(...distances(run)));
    const measured = `the furthest set lay ${fixed(Math.min(...worst), 1)} to ${
      fixed(Math.max(...worst), 1)
    } cm from the first`;
    return { claim, paper, measured, holds: worst.every((each) => each <= 100 * STABLE_M === isStable) };
  };
  const fits = fitsOf(runs);
  return {
    claims: [
      ...taxisClaims(runs),
      stability("A stable preparation stays within 2.5 cm", "figures 8 and 9", "stable", true),
      stability("A drifting one does not", "figures 6 and 7", "drifting", false),
      ...adaptationClaims(runs),
      {
        claim: "Fitting recovers a hidden W within 10 %",
        paper: "proposed, and not tried",
        measured: `the worst weight of ${4 * fits.length} is ${
          percent(Math.max(...fits.map(({ error }) => error)))
        } out`,
        holds: fits.every(({ error }) => error <= FIT_WITHIN),
      },
    ],
    method: methodOf(runs, fits.length),
    figures: figuresOf(runs, fits),
  };
}

/** For each seed, the hidden weights, those that fitting found, and the worst relative error. */
function fitsOf(runs: readonly Run[]) {
  return of(runs, "linear").map(({ seed, sets, hidden }) => {
    const truth = hidden.flat().map((share) => SPIKES_PER_PULSE * share);
    const found = fitWeights(sets.filter(({ move }) => move === "hidden").flatMap(({ trials }) => trials))?.weights
      .flat();
    return {
      seed,
      truth,
      found,
      error: Math.max(...truth.map((weight, i) => Math.abs((found?.[i] ?? 0) / weight - 1))),
    };
  });
}

function methodOf(runs: readonly Run[], seeds: number): string {
  return [
    `Each condition has ${seeds} seeds, and starts with the calibration wizard. Every trial takes the whole path: the robot's`,
    "serial line, the stimulator's frames, model tissue, its electrode signal with artefacts, the five steps of detection, and",
    "pictures from overhead. So it tests the rig, and says nothing of lampreys. A trial has avoided its lamp if it ends with its",
    "back to it, and otherwise sought it if it came half way. In the drifting preparation one stimulating electrode loses",
    `${
      percent(CREEP)
    } of its effect each minute. A rotation is the change in the mean direction of the paths' ends, and negative is clockwise.`,
    "± is the 95 % confidence interval over seeds. The model's plasticity is what the paper supposes, at rates chosen on other",
    "seeds so that figure 12 would show; that it does is no evidence for them. The preparation for figure 12 is nearly",
    "neutral, where the paper's sought the light. One that seeks holds its lamp to the right when the left gain is doubled, and",
    `so its paths turn the other way: by ${degrees(rotation(of(runs, "seeking"), 0, 1))}.`,
  ].join(" ");
}

function figuresOf(runs: readonly Run[], fits: ReturnType<typeof fitsOf>): Findings["figures"] {
  const first = (design: Run["design"]): Run["sets"] => of(runs, design)[0].sets;
  const wired = (model: Run["design"]): string =>
    pathsPlot(
      ["Direct", "Reverse"].flatMap((mode) =>
        first(model).filter(({ name, move }) => name === mode && move !== "hidden")
          .map(({ move, trials }) => ({ name: `${mode}, ${move}`, trials }))
      ),
      3,
    );
  const shown = "From the first seed. The robot starts in the middle, facing lamp 1.";
  return [
    { title: "The linear brain (figure 10)", caption: shown, plots: [wired("linear")] },
    { title: "Spiking tissue (figure 11)", caption: shown, plots: [wired("spiking")] },
    {
      title: "A stable preparation, and a drifting one (figures 6 to 9)",
      caption:
        `${shown} The table has each set's figural distance from the first, in centimetres, summed over the lamps.`,
      plots: [
        pathsPlot([...first("stable"), ...first("drifting")], 4),
        table(
          [
            "Seed",
            ...["Stable", "Drifting"].flatMap((name) => ["2nd", "3rd", "4th"].map((set) => `${name}, ${set}`)),
          ],
          of(runs, "stable").map((
            run,
            i,
          ) => [`${run.seed}`, ...[run, of(runs, "drifting")[i]].flatMap(distances).map((cm) => fixed(cm, 1))]),
        ),
      ],
    },
    {
      title: "A doubled left gain, with plasticity and without (figure 12)",
      caption: shown,
      plots: [pathsPlot([...first("plastic"), ...first("frozen")], 4)],
    },
    {
      title: "Fitting W",
      caption: "Spikes for each pulse, as fitted to ten paths, with the hidden value in brackets.",
      plots: [table(
        ["Seed", "Left to left", "Right to left", "Left to right", "Right to right"],
        fits.map((
          { seed, truth, found },
        ) => [`${seed}`, ...truth.map((weight, i) => `${fixed(found?.[i] ?? NaN, 2)} (${fixed(weight, 2)})`)]),
      )],
    },
  ];
}
