import * as Plot from "@observablehq/plot";
import type { Measures } from "../../../mqtt/topics/avatar.ts";
import { table } from "../../recording/report/page.ts";
import { plotted, WIDTH } from "../../recording/report/plots.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, mean, meanAndMargin } from "../statistics.ts";
import { type Player, PLAYERS, type Run } from "./runs.ts";

type Measure = Exclude<keyof Measures, "player" | "level">;

const MAX_STUCK = 0.05;
const NAMES = Object.keys(PLAYERS) as Player[];
const COLOURS = { neurobot: "#0072b2", waypoint: "#d55e00", walker: "#777777" };
/** With its decimal places, and the figures of Fountas (2011), table A.1, for NeuroBot and for the game's own bot. */
const COLUMNS: [Measure, string, number, string, string][] = [
  ["exploration", "Exploration factor", 2, "0.43", "0.31"],
  ["mean_health", "Mean health", 0, "74", "83"],
  ["shooting_s", "Shooting, s", 0, "201", "126"],
  ["items", "Items", 0, "53", "173"],
  ["mean_speed_m_s", "Mean speed, m/s", 1, "7.02, no unit", "12.33, no unit"],
  ["jumps", "Jumps", 0, "96", "30"],
  ["kills", "Kills", 1, "20.1", "12.0"],
  ["deaths", "Deaths", 1, "–", "–"],
  ["stuck_share", "Share stuck", 3, "–", "–"],
];

const values = (runs: readonly Run[], player: Player, measure: Measure): number[] =>
  runs.map(({ players }) => players[player].measures[measure]);

const means = (runs: readonly Run[], player: Player): string[] =>
  COLUMNS.map(([measure, , places]) => fixed(mean(values(runs, player, measure)), places));

export function conclude(all: readonly Run[]): Findings {
  const runs = all.filter(({ lesioned }) => !lesioned);
  const controls = all.filter(({ lesioned }) => lesioned);
  const byMap = [...Map.groupBy(runs, ({ map }) => map)];
  return {
    claims: claimsOf(byMap, controls),
    method:
      `Each map has ${byMap[0][1].length} rounds of ${runs[0].round_s} s, with all three players in one game of the ` +
      "twin's arena. NeuroBot plays through GameBots with error correction off, and an observer follows each rival; one " +
      "piece of code measures all three. The rivals are our own scripts, so this compares NeuroBot with them, and not " +
      "with Unreal Tournament's bots or with people. Its gains were set with these maps in view, on other seeds. Stuck is " +
      "being less than 1 m from where it was 3 s before. ± is the 95 % confidence interval over rounds. The " +
      "exploration factor favours a player who moves little and is often reborn elsewhere, so read it beside speed and deaths.",
    figures: [
      {
        title: "The measures",
        caption: "Means for a round. The published ones are of the thesis's rounds of five players, on other maps.",
        plots: [table(["Map", "Player", ...COLUMNS.map(([, title]) => title)], [
          ...byMap.flatMap(([map, own]) => [
            ...NAMES.map((player) => [map, PLAYERS[player], ...means(own, player)]),
            [map, "Silenced", ...means(controls.filter((control) => control.map === map), "neurobot")],
          ]),
          ["published", "NeuroBot", ...COLUMNS.map((column) => column[3])],
          ["published", "The game's bot", ...COLUMNS.map((column) => column[4])],
        ])],
      },
      {
        title: "Round by round",
        caption: "As in figure 5.1. Each dot is a round, and each tick a mean.",
        plots: COLUMNS.map(([measure, title]) => spreadOf(runs, measure, title)),
      },
      ...byMap.map(([map, [first]]) => ({
        title: `Paths in the ${map}`,
        caption: "The first round, as in figure 5.3. A line ends where its player died. Dots are navigation points.",
        plots: [pathsOf(first)],
      })),
    ],
  };
}

function claimsOf(byMap: [string, Run[]][], controls: readonly Run[]): Claim[] {
  const runs = byMap.flatMap(([, own]) => own);
  const explores = (own: readonly Run[], player: Player): number => mean(values(own, player, "exploration"));
  const above = (rival: Player, paper: string): Claim => ({
    claim: `It explores more than the ${PLAYERS[rival].toLowerCase()} on every map`,
    paper,
    measured: byMap.map(([map, own]) =>
      `${fixed(explores(own, "neurobot"), 2)} against ${fixed(explores(own, rival), 2)} in the ${map}`
    )
      .join("; "),
    holds: byMap.every(([, own]) => explores(own, "neurobot") > explores(own, rival)),
  });
  const stuck = values(runs, "neurobot", "stuck_share");
  const kills = (player: Player): number[] => values(runs, player, "kills");
  return [
    above("waypoint", "0.43 against 0.31 with five players, and 0.48 against 0.33 with two (appendix A)"),
    above("walker", "not tried"),
    {
      claim: "It is stuck under 5 % of the time",
      paper: "not measured",
      measured: `${fixed(100 * mean(stuck), 1)} %, and ${fixed(100 * Math.max(...stuck), 1)} % in the worst round`,
      holds: Math.max(...stuck) < MAX_STUCK,
    },
    {
      claim: "It kills more often than the random walker",
      paper: "20.1 a round, against 12.0 for the game's bot (table A.1)",
      measured: `${meanAndMargin(kills("neurobot"), 1)} a round, against ${meanAndMargin(kills("walker"), 1)}; ` +
        `the waypoint bot has ${meanAndMargin(kills("waypoint"), 1)}`,
      holds: mean(kills("neurobot")) > mean(kills("walker")),
    },
    {
      claim: "Control: with the cells of its exploration and navigation modules silenced, it explores less",
      paper: "not tried",
      measured: `${fixed(explores(controls, "neurobot"), 2)}, against ${
        fixed(explores(runs, "neurobot"), 2)
      } when whole`,
      holds: byMap.every(([map, own]) =>
        explores(controls.filter((control) => control.map === map), "neurobot") < explores(own, "neurobot")
      ),
    },
  ];
}

function spreadOf(runs: readonly Run[], measure: Measure, title: string): string {
  const rounds = NAMES.flatMap((player) =>
    values(runs, player, measure).map((x) => ({ x, y: PLAYERS[player], player }))
  );
  return plotted({
    height: 124,
    marginLeft: 110,
    marginTop: 24,
    marginBottom: 36,
    x: { label: title, zero: true },
    y: { label: null },
    color: { domain: NAMES, range: NAMES.map((player) => COLOURS[player]) },
    marks: [
      Plot.dot(rounds, { x: "x", y: "y", stroke: "player" }),
      Plot.tickX(rounds, Plot.groupY({ x: "mean" }, { x: "x", y: "y" })),
    ],
  });
}

function pathsOf({ venue: { rows, cell_m }, players }: Run): string {
  const width_m = rows[0].length * cell_m;
  const height_m = rows.length * cell_m;
  const solids = rows.flatMap((row, down) =>
    [...row.matchAll(/#+|=+/g)].map(({ 0: run, index }) => ({
      x1: index * cell_m - width_m / 2,
      x2: (index + run.length) * cell_m - width_m / 2,
      y1: height_m / 2 - down * cell_m,
      y2: height_m / 2 - (down + 1) * cell_m,
      isWall: run[0] === "#",
    }))
  );
  const points = NAMES.flatMap((player) =>
    players[player].chart.path.flatMap((life, z) => life.map(([, x, y]) => ({ player, z, x, y })))
  );
  return plotted({
    width: WIDTH,
    height: WIDTH / NAMES.length * height_m / width_m + 30,
    margin: 0,
    marginTop: 30,
    marginBottom: 0,
    x: { axis: null },
    y: { axis: null },
    fx: { domain: NAMES, axis: "top", label: null, padding: 0.04, tickFormat: (player: Player) => PLAYERS[player] },
    color: { domain: NAMES, range: NAMES.map((player) => COLOURS[player]) },
    marks: [
      Plot.rect(solids, { x1: "x1", x2: "x2", y1: "y1", y2: "y2", fillOpacity: ({ isWall }) => isWall ? 0.22 : 0.08 }),
      Plot.line(points, {
        x: "x",
        y: "y",
        z: "z",
        fx: "player",
        stroke: "player",
        strokeWidth: 0.6,
        strokeOpacity: 0.7,
      }),
      Plot.dot(players.neurobot.chart.points, { x: "x_m", y: "y_m", r: 1, fill: "currentColor" }),
    ],
  });
}
