import { apart } from "../../../core/floor_layout.ts";
import type { Point } from "../../../core/floor_plan.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { CUES, GROUPING, type Grouping } from "../../../mqtt/topics/mind.ts";
import { MODE, type Mode, MODES } from "../../../mqtt/topics/room.ts";
import { PUBLIC } from "../../../mqtt/topics/twin.ts";
import type { Experiment } from "../experiment.ts";
import { openStage } from "../stage.ts";
import { type GroupingJob, type GroupingResult, PAPER_GROUP, type Visit } from "./grouping_runs.ts";

/** One for each of the three lower levels of crowdedness. */
const THINNER_GROUPS = [5, 11, 17];
const CYCLES = { full: 10, quick: 1 };
/** Group keeps its usual length. The other modes need only let the visitors in, spread them, and see them out. */
const LENGTHS = { sleep: "22s", wake: "5s", explore: "20s", play: "10s", leave: "30s" };
const SAMPLE_S = 0.5;

export const GROUPING_EXPERIMENT: Experiment<GroupingJob, GroupingResult> = {
  title: "Grouping by DAC",
  seeds: 12,
  jobs: (seeds, quick) =>
    (["learnt", "random", "none"] as const)
      .flatMap((cues) => seeds.map((seed) => ({ seed, cues, cycles: CYCLES[quick ? "quick" : "full"] }))),
  run,
  conclude: async (runs) => (await import("./grouping_findings.ts")).groupingFindings(runs),
};

/** Who comes, in order. DAC meets large and thinner groups in turn, and then large ones whose tastes have changed. */
function programme({ seed, cues, cycles }: GroupingJob): Pick<Visit, "size" | "cycle" | "changed">[] {
  const repeated = (sizes: number[], changed: boolean) =>
    Array.from({ length: cycles }, (_, i) => sizes.map((size) => ({ size, changed, cycle: i + 1 }))).flat();
  if (cues !== "learnt") return repeated([PAPER_GROUP], false);
  return [...repeated([PAPER_GROUP, THINNER_GROUPS[seed % 3]], false), ...repeated([PAPER_GROUP], true)];
}

async function run(job: GroupingJob, progress: (share: number) => void): Promise<GroupingResult> {
  await using stage = await openStage("ada", {
    seed: job.seed,
    agents: ["floor", "tracker", "modes", "effects", "identify", "group"],
    set: [
      `agents.twin.group_size=${PAPER_GROUP}`,
      `agents.group.cues=${job.cues}`,
      ...Object.entries(LENGTHS).map(([mode, length]) => `agents.modes.lengths.${mode}=${length}`),
    ],
  });
  const { tiles } = stage.site.floor!.layout;
  let mode = "sleep" as Mode;
  let grouping: Grouping | undefined;
  let loaded: (readonly [tile: number, kg: number])[] = [];
  stage.bus.subscribe(MODE, (state) => mode = state.mode);
  stage.bus.subscribe(GROUPING, (state) => grouping = state);
  stage.bus.subscribe(LOAD, ({ tiles, kg }) => loaded = Array.from(tiles, (tile, i) => [tile, kg[i]] as const));

  const occupancy = MODES.map(() => ({ samples: 0, loaded: tiles.map(() => 0) }));
  const planned = programme(job);
  const visits: Visit[] = [];
  for (const [i, coming] of planned.entries()) {
    const { best_cues } = await stage.ask(PUBLIC, { change_tastes: coming.changed && coming.cycle === 1 });
    const centres: Point[][] = MODES.map(() => []);
    for (const [m, awaited] of MODES.entries()) {
      if (awaited === "leave") await stage.ask(PUBLIC, { group_size: planned[i + 1]?.size });
      for (; mode === awaited; await stage.run(SAMPLE_S)) {
        const kg = loaded.reduce((sum, [, each]) => sum + each, 0);
        const moment = (axis: keyof Point): number =>
          loaded.reduce((sum, [tile, each]) => sum + each * tiles[tile][axis], 0);
        if (kg > 0) centres[m].push({ x_m: moment("x_m") / kg, y_m: moment("y_m") / kg });
        if (coming.size !== PAPER_GROUP || coming.changed) continue;
        occupancy[m].samples++;
        for (const [tile] of loaded) occupancy[m].loaded[tile]++;
      }
    }
    const { goal, appetitive } = grouping!;
    // The level that DAC is judged at is that of the group's true size, whatever the tracker counted.
    const level = coming.size === PAPER_GROUP ? THINNER_GROUPS.length : THINNER_GROUPS.indexOf(coming.size);
    visits.push({
      ...coming,
      best: CUES.findIndex((cue) => cue === best_cues[level]),
      weights: appetitive[level],
      to_goal_m: centres.map((trace) => trace.map((centre) => apart(centre, goal))),
      group_s: SAMPLE_S * centres[MODES.indexOf("group")].length,
    });
    progress((i + 1) / planned.length);
  }
  const { best, others } = await stage.ask(PUBLIC, {});
  const shares = occupancy.map(({ samples, loaded }) => loaded.map((count) => count / samples));
  return { visits, tiles, goal: grouping!.goal, occupancy: shares, tally: { best, others } };
}
