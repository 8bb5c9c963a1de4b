import { KHEPERA } from "../../../brain/robot/avoidance/avoider.ts";
import { WALLS } from "../../../mqtt/topics/robot.ts";
import type { Claim, Findings } from "../experiment.ts";
import { fixed, margin, mean, meanAndMargin, percent } from "../statistics.ts";
import { kheperaFigures } from "./khepera_figures.ts";
import { among, bySeed, contralateral, isOrdered, rate, rates, type Run } from "./khepera_measures.ts";
import { NAMES, PAIRS, type PhaseName, SINGLE, USUAL_BIAS } from "./khepera_runs.ts";

/** Braitenberg's wiring suits the one and fails the other if they differ by this factor. */
const CONTRAST = 3;
const ORDERED = 0.9;
const CONTRALATERAL = 0.75;
/** The two ways of running agree within this factor. */
const ALIKE = 1.5;

const shown = (values: number[]): string => meanAndMargin(values, 1);
const isSignificant = (differences: number[]): boolean => mean(differences) > margin(differences);
const rise = (runs: Run[], from: PhaseName, to: PhaseName): number[] =>
  bySeed(runs, (run) => rate(run, to) - rate(run, from));

export function kheperaFindings(runs: readonly Run[]): Findings {
  const wired = among(runs, { robot: "k2", walls: "striped", bias: USUAL_BIAS, wired: true });
  const direct = among(runs, { robot: "k2", walls: "striped", bias: USUAL_BIAS, wired: undefined });
  return {
    claims: [...crashClaims(runs), ...mapClaims(runs), wiringClaim(wired, direct)],
    figures: kheperaFigures(runs),
    method: methodOf(runs, wired.length),
  };
}

function crashClaims(runs: readonly Run[]): Claim[] {
  const single = NAMES.map((robot) => among(runs, { robot, deprived: SINGLE }));
  const braitenberg = NAMES.map((robot) => among(runs, { robot, controller: "braitenberg" }));
  const [k1, k2] = braitenberg.map((own) =>
    WALLS.map((walls) => rates(own.filter((run) => run.walls === walls), "whole"))
  );
  const k2Grown = WALLS.map((walls) => rates(among(single[1], { walls }), "whole"));
  const recovers = (claim: string, paper: string, own: Run[]): Claim => ({
    claim,
    paper,
    measured: `from ${shown(rates(own, "frozen"))} to ${shown(rates(own, "plastic"))}, a gain of ${
      shown(rise(own, "plastic", "frozen"))
    }`,
    holds: isSignificant(rise(own, "plastic", "frozen")),
  });
  return [
    {
      claim: "Braitenberg's wiring suits K1 and fails K2",
      paper: "plain 0.0 and 43.3; striped 0.1 and 43.2 crashes in 1000 iterations",
      measured: WALLS.map((walls, i) => `${walls} ${shown(k1[i])} and ${shown(k2[i])}`).join("; "),
      holds: WALLS.every((_, i) => mean(k2[i]) > CONTRAST * mean(k1[i])),
    },
    {
      claim: "K2's grown maps at least halve its Braitenberg crash rate",
      paper: "between a third and a half",
      measured: WALLS.map((walls, i) => `${walls} ${shown(k2Grown[i])}, or ${percent(mean(k2Grown[i]) / mean(k2[i]))}`)
        .join("; "),
      holds: WALLS.every((_, i) => mean(k2Grown[i]) <= mean(k2[i]) / 2),
    },
    {
      claim: "Losing sensor 1 raises crashes",
      paper: "K1 from 7.3 to 12.4; K2 from 15.5 to 63.9",
      measured: single.map((own, i) => `K${i + 1} from ${shown(rates(own, "whole"))} to ${shown(rates(own, "frozen"))}`)
        .join("; "),
      holds: single.every((own) => isSignificant(rise(own, "whole", "frozen"))),
    },
    recovers("Continued plasticity wins a significant part back for K2", "from 63.9 to 37.5", single[1]),
    recovers(
      "It does so for K1 after losing sensors 2 and 3",
      "from 27.7 to 14.7",
      among(runs, { deprived: PAIRS[1] }),
    ),
  ];
}

function mapClaims(runs: readonly Run[]): Claim[] {
  const single = NAMES.map((robot) => among(runs, { robot, deprived: SINGLE }));
  const maps = single.flat().map(({ whole }) => whole.maps);
  const first = among(runs, { controller: "ungrown" });
  const ordered = (all: typeof maps): number => all.filter(isOrdered).length / all.length;
  const free = (own: Run[]): number[] => bySeed(own, ({ whole }) => whole.free);
  return [
    {
      claim: "The sensory maps end ordered",
      paper: "refined topography (figure 3)",
      measured: `${percent(ordered(maps))} of ${maps.length} maps, against ${
        percent(ordered(first.map(({ whole }) => whole.maps)))
      } ungrown`,
      holds: ordered(maps) >= ORDERED,
    },
    {
      claim: "The motor maps end contralateral",
      paper: "contralateral neurons dominate (figure 3)",
      measured: `${percent(mean(maps.map(contralateral)))} of synapses, against ${
        percent(mean(first.map(({ whole }) => contralateral(whole.maps))))
      } ungrown`,
      holds: mean(maps.map(contralateral)) >= CONTRALATERAL,
    },
    {
      claim: "Control: a grown robot needs its reflexes less than an ungrown one",
      paper: "at first it cannot avoid the walls",
      measured: `free of them for ${percent(mean(free(single.flat())))} of the time, against ${
        percent(mean(free(first)))
      }`,
      holds: isSignificant(free(single.flat()).map((share, i) => share - free(first)[i])),
    },
  ];
}

function wiringClaim(wired: Run[], direct: Run[]): Claim {
  const course = (own: Run[]): number[] =>
    (["whole", "frozen", "plastic"] as const).map((phase) => mean(rates(own, phase)));
  return {
    claim: "Control: K2 does the same through the serial driver and the bus",
    paper: "14.7, 62.1 and 37.1, over a serial line",
    measured: [wired, direct].map((own) => course(own).map((each) => fixed(each, 1)).join(", ")).join(", against ") +
      " directly",
    holds: course(wired).every((each, i) => {
      const other = course(direct)[i];
      return Math.max(each, other) <= ALIKE * Math.min(each, other) + 1;
    }),
  };
}

function methodOf(runs: readonly Run[], seeds: number): string {
  return `Each cell has ${seeds} seeds. A simulated Khepera grows for ${2 * runs[0].iterations} iterations of 0.1 s ` +
    `in an A4 box, at ${1000 * KHEPERA.speed_m_s} mm/s. It then loses sensors, and runs for ${
      runs[0].iterations
    } without plasticity and as many ` +
    `with it. A crash is a withdrawal, counted over the second half of a phase. ± is the 95 % confidence interval over ` +
    `seeds; a claim about several cells takes each seed's mean over them, and a difference is significant if its ` +
    `interval leaves out zero. Braitenberg's wiring must crash ${CONTRAST} times as often on K2 as on K1; ${
      percent(ORDERED)
    } of maps must ` +
    `be in order; ${
      percent(CONTRALATERAL)
    } of motor synapses must cross; and the run over the bus must be within ${ALIKE} times, and one ` +
    `crash, of the direct one. The publication gives no parameters, so the rates can be compared with its own only ` +
    `in their pattern. The robots are simulated: this tests the model, not K-Team's hardware.`;
}
