import * as Plot from "@observablehq/plot";
import { CRASH_BIN, WALLS } from "../../../mqtt/topics/robot.ts";
import { type Figure, table } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import { fixed, margin, mean, meanAndMargin, percent } from "../statistics.ts";
import { among, bySeed, rate, rates, type Run } from "./khepera_measures.ts";
import { BIASES, NAMES, PAIRS, PHASES, PUBLISHED, SINGLE, USUAL_BIAS } from "./khepera_runs.ts";

const LABELS = { whole: "All sensors", frozen: "Deprived, frozen", plastic: "Deprived, plastic" };
const CAPTION =
  "Crashes in 1000 iterations, with the published figure in brackets. * marks a gain that is significant.";

const beside = (values: number[], published: number): string => `${meanAndMargin(values, 1)} (${fixed(published, 1)})`;

function phaseCells(own: Run[], published: readonly number[]): string[] {
  const gains = bySeed(own, (run) => rate(run, "frozen") - rate(run, "plastic"));
  const gain = meanAndMargin(gains, 1) + (mean(gains) > margin(gains) ? " *" : "");
  return [...PHASES.map((phase, i) => beside(rates(own, phase), published[i])), gain];
}

export function kheperaFigures(runs: readonly Run[]): Figure[] {
  const head = [...Object.values(LABELS), "Gain"];
  return [
    {
      title: "Fixed wiring (table 1)",
      caption:
        "Crashes in 1000 iterations, with the published figure in brackets, and the share of the time that no reflex has the wheels.",
      plots: [table(
        ["Robot", "Walls", "Braitenberg", "Free", "Ungrown maps", "Free"],
        NAMES.flatMap((robot) =>
          WALLS.map((walls) => {
            const [wired, ungrown] = (["braitenberg", "ungrown"] as const).map((controller) =>
              among(runs, { robot, walls, controller })
            );
            const free = (own: Run[]): string => percent(mean(own.map(({ whole }) => whole.free)));
            return [
              robot.toUpperCase(),
              walls,
              beside(rates(wired, "whole"), PUBLISHED.braitenberg[robot][walls]),
              free(wired),
              meanAndMargin(rates(ungrown, "whole"), 1),
              free(ungrown),
            ];
          })
        ),
      )],
    },
    ...NAMES.map((robot, n) => ({
      title: `${robot.toUpperCase()} loses sensor 1 (table ${n + 2})`,
      caption: CAPTION,
      plots: [table(
        ["Walls", "Bias", ...head],
        WALLS.flatMap((walls) =>
          BIASES.map((bias, i) => [
            walls,
            fixed(bias, 2),
            ...phaseCells(among(runs, { robot, walls, bias, deprived: SINGLE }), PUBLISHED.single[robot][walls][i]),
          ])
        ),
      )],
    })),
    {
      title: "K1 loses two sensors (table 4)",
      caption: CAPTION,
      plots: [table(
        ["Walls", "Sensors", ...head],
        WALLS.flatMap((walls) =>
          PAIRS.map((
            deprived,
            i,
          ) => [
            walls,
            deprived.join(" and "),
            ...phaseCells(among(runs, { walls, deprived }), PUBLISHED.double[walls][i]),
          ])
        ),
      )],
    },
    course(runs),
    maps(runs),
  ];
}

function course(runs: readonly Run[]): Figure {
  const cases = {
    "K1 loses 1": among(runs, { robot: "k1", deprived: SINGLE }),
    "K1 loses 2 and 3": among(runs, { deprived: PAIRS[1] }),
    "K2 loses 1": among(runs, { robot: "k2", deprived: SINGLE }),
  };
  const points = Object.entries(cases).flatMap(([name, own]) =>
    PHASES.flatMap((phase) =>
      own[0][phase]!.crashes.map((_, bin) => ({
        name,
        phase: LABELS[phase],
        iteration: (phase === "whole" ? 0 : 2 * own[0].iterations) + CRASH_BIN * (bin + 0.5),
        rate: mean(own.map((run) => run[phase]!.crashes[bin])) * 1000 / CRASH_BIN,
      }))
    )
  );
  return {
    title: "Growth, loss and recovery",
    caption: "The mean over all runs of each case.",
    plots: [plotted({
      height: 280,
      color: { legend: true },
      fx: { label: null },
      x: { label: "Iterations", tickFormat: "s", ticks: 4 },
      y: { label: "Crashes in 1000", grid: true, zero: true },
      marks: [Plot.line(points, { x: "iteration", y: "rate", stroke: "phase", fx: "name" })],
    })],
  };
}

function maps(runs: readonly Run[]): Figure {
  const examples = NAMES.flatMap((robot) => {
    const [run] = among(runs, { robot, walls: "striped", bias: USUAL_BIAS, deprived: SINGLE });
    return [[`${robot.toUpperCase()}, grown`, run.whole.maps], [
      `${robot.toUpperCase()}, without 1`,
      run.plastic!.maps,
    ]] as const;
  });
  const place = (layer: number, i: number): number => layer < 2 ? i : 1 + 3 * i;
  const links = examples.flatMap(([name, { sensory, motor }]) =>
    [sensory, motor].flatMap((map, y1) =>
      map.flatMap((shares, target) =>
        shares.map((share, x1) => ({ name, x1, y1, x2: place(y1 + 1, target), y2: y1 + 1, share }))
      )
    )
  );
  const layers = ["Sensors", "Sensory", "Motor"];
  return {
    title: "Sensorimotor maps (figures 3 and 4)",
    caption:
      "The first seed, in the striped box, with a bias of 0.5. A line's width is its share of the synapses on the " +
      "neuron below. The motor neuron on the left slows the right wheel.",
    plots: [plotted({
      height: 260,
      marginLeft: 70,
      fx: { label: null, padding: 0.15 },
      x: { label: null, ticks: [0, 1, 2, 3, 4, 5], tickFormat: "d" },
      y: { label: null, reverse: true, inset: 12, ticks: [0, 1, 2], tickFormat: (y: number) => layers[y] },
      marks: [
        Plot.link(links, { x1: "x1", y1: "y1", x2: "x2", y2: "y2", fx: "name", strokeWidth: ({ share }) => 6 * share }),
        ...[["x1", "y1"], ["x2", "y2"]].map(([x, y]) =>
          Plot.dot(links, { x, y, fx: "name", r: 6, fill: "white", stroke: "black" })
        ),
      ],
    })],
  };
}
