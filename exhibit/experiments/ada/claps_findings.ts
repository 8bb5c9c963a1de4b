import * as Plot from "@observablehq/plot";
import { type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { floorMaps } from "../../recording/report/floor_maps.ts";
import type { Figure } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import type { Findings } from "../experiment.ts";
import { fixed, isClearlyPositive, mean, meanAndError, percent } from "../statistics.ts";
import type { Clap, ClapsJob, ClapsResult } from "./claps_runs.ts";

type Run = ClapsJob & ClapsResult;

const ANSWERED: readonly Mode[] = ["wake", "explore", "group"];
const OTHERS = MODES.filter((mode) => !ANSWERED.includes(mode));
/** Eng and others (2003), section 5.3. */
const ADA = { error_m: 0.72, two_tiles_m: 1.32, within_two: 0.9, on_tile: 0.18, invalid: 0.13 };

function rate_hz({ claps, spent_s }: Run, modes: readonly Mode[]): number {
  return claps.filter(({ mode }) => modes.includes(mode)).length /
    modes.reduce((sum, mode) => sum + (spent_s[mode] ?? 0), 0);
}

function distances(claps: readonly Clap[]): Record<"heard" | "random", number[]> {
  return {
    heard: claps.flatMap(({ distance_m }) => distance_m ?? []),
    random: claps.flatMap(({ random_m }) => random_m),
  };
}

function within(distances_m: readonly number[], most_m: number): number {
  return mean(distances_m.map((distance_m) => Number(distance_m <= most_m)));
}

export function clapsFindings(all: readonly Run[]): Findings {
  const runs = all.filter(({ flowers }) => flowers);
  const controls = all.filter(({ flowers }) => !flowers);
  const claps = runs.flatMap(({ claps }) => claps);
  const { heard, random } = distances(claps);
  const rates = (some: readonly Run[], modes: readonly Mode[]): number[] => some.map((run) => rate_hz(run, modes));
  const exceeds = (others: number[]): boolean =>
    isClearlyPositive(rates(runs, ANSWERED).map((rate, i) => rate - others[i]));
  const invalid = mean(claps.map(({ tile }) => Number(tile < 0)));
  const near = (claim: string, paper: string, most_m: number, least: number) => ({
    claim,
    paper,
    measured: `${percent(within(heard, most_m))}, against ${percent(within(random, most_m))} at random`,
    holds: within(heard, most_m) >= Math.max(least, within(random, most_m)),
  });
  return {
    claims: [
      {
        claim: "Claps are placed nearer to a loaded tile than chance, and no further than Ada placed them",
        paper: `${ADA.error_m} m, against 1.15 m at random`,
        measured: `${fixed(mean(heard), 2)} m, against ${
          fixed(mean(random), 2)
        } m at random, over ${heard.length} claps`,
        holds: mean(heard) < Math.min(ADA.error_m, mean(random)),
      },
      near(
        "As many fall within two tiles of a loaded one",
        "90 %, against 64 % at random",
        ADA.two_tiles_m,
        ADA.within_two,
      ),
      near("As many fall on a loaded tile", "18 %, against 9 % at random", 0, ADA.on_tile),
      {
        claim: "No more are unplaced or off the floor",
        paper: percent(ADA.invalid),
        measured: percent(invalid),
        holds: invalid <= ADA.invalid,
      },
      {
        claim: "More claps are heard in Wake, Explore and Group than in the other modes",
        paper: "over 0.7 Hz, against under 0.35 Hz",
        measured: `${meanAndError(rates(runs, ANSWERED), 2)} Hz, against ${meanAndError(rates(runs, OTHERS), 2)} Hz`,
        holds: exceeds(rates(runs, OTHERS)),
      },
      {
        claim: "The flowers are why: without them those modes have fewer",
        paper: "suggested, and not tried",
        measured: `${meanAndError(rates(controls, ANSWERED), 2)} Hz without flowers`,
        holds: exceeds(rates(controls, ANSWERED)),
      },
    ],
    figures: [places(runs[0].tiles, claps), errors(claps), byMode(runs, controls), cumulative(claps)],
    method:
      `Ada's twin runs with its sound, its music and the real hearing pathways, for ${
        fixed(runs[0].length_s / 60, 0)
      } min with each of ${runs.length} seeds, with flowers and without. Distances run between tiles' centres. The control ` +
      `draws 100 tiles at random for each clap. The visitors are simulated: they are made to copy each other and to ` +
      `clap again when they see a flower, so the rates show that this loop closes, not what people do. Their claps are ` +
      `synthetic, of the kind that the detector was fitted to, and the microphones hang exactly as planned. ± is the ` +
      `standard error over seeds, and a difference must be twice that.`,
  };
}

function places(tiles: Run["tiles"], claps: readonly Clap[]): Figure {
  const maps = MODES.map((title) => {
    const own = claps.filter(({ mode, tile }) => mode === title && tile >= 0);
    const counts = Map.groupBy(own, ({ tile }) => tile);
    const values = tiles.map((_, tile) => 100 * (counts.get(tile)?.length ?? 0) / Math.max(1, own.length));
    return { title: `${title}, ${own.length} claps`, values };
  });
  return {
    title: "Where claps are heard (figure 16)",
    caption: "Visitors come in on the left and leave on the right.",
    plots: [floorMaps({ tiles }, maps, { type: "sqrt", scheme: "YlOrRd", label: "Share of the mode's claps (%)" })],
  };
}

function bars(rows: readonly { mode: Mode; series: string; value: number }[], label: string): string {
  const domain = [...new Set(rows.map(({ series }) => series))];
  return plotted({
    height: 240,
    fx: { domain: MODES, label: null, axis: "bottom" },
    x: { axis: null, domain },
    y: { label, grid: true },
    color: { legend: true, domain },
    marks: [Plot.barY(rows, { fx: "mode", x: "series", y: "value", fill: "series" })],
  });
}

function errors(claps: readonly Clap[]): Figure {
  const rows = MODES.flatMap((mode) =>
    Object.entries(distances(claps.filter((clap) => clap.mode === mode)))
      .map(([series, distances_m]) => ({ mode, series, value: mean(distances_m) }))
  );
  return {
    title: "Distance to the nearest loaded tile (figure 17)",
    caption: "The mean in each mode.",
    plots: [bars(rows, "Distance (m)")],
  };
}

function byMode(runs: readonly Run[], controls: readonly Run[]): Figure {
  const rows = MODES.flatMap((mode) =>
    Object.entries({ "with flowers": runs, "without": controls })
      .map(([series, some]) => ({ mode, series, value: mean(some.map((run) => rate_hz(run, [mode]))) }))
  );
  return {
    title: "Claps heard in each mode (figure 18)",
    caption: "Flowers are drawn in Wake, Explore and Group.",
    plots: [bars(rows, "Claps a second")],
  };
}

function cumulative(claps: readonly Clap[]): Figure {
  const rows = Object.entries(distances(claps)).flatMap(([series, distances_m]) =>
    Array.from({ length: 201 }, (_, i) => ({ series, most_m: i / 50, share: 100 * within(distances_m, i / 50) }))
  );
  return {
    title: "Claps within a distance of a loaded tile (figure 19)",
    caption: "The dashed line is at two tiles.",
    plots: [plotted({
      height: 280,
      x: { label: "Distance (m)" },
      y: { label: "Claps (%)", domain: [0, 100], grid: true },
      color: { legend: true },
      marks: [
        Plot.ruleX([ADA.two_tiles_m], { strokeDasharray: "4" }),
        Plot.line(rows, { x: "most_m", y: "share", stroke: "series", strokeWidth: 2, curve: "step-after" }),
      ],
    })],
  };
}
