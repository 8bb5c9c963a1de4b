import { rounded } from "../../../core/arithmetic.ts";
import { apart } from "../../../core/floor_layout.ts";
import { Random } from "../../../core/random.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { MODE, type Mode } from "../../../mqtt/topics/room.ts";
import type { Experiment } from "../experiment.ts";
import { openStage } from "../stage.ts";
import type { Clap, ClapsJob, ClapsResult } from "./claps_runs.ts";

const LENGTH_S = { full: 900, quick: 50 };
/** As many draws as in the paper's Monte Carlo control. */
const DRAWS = 100;

export const CLAPS_EXPERIMENT: Experiment<ClapsJob, ClapsResult> = {
  title: "Hearing claps",
  seeds: 4,
  jobs: (seeds, quick) =>
    [true, false].flatMap((flowers) =>
      seeds.map((seed) => ({ seed, flowers, length_s: LENGTH_S[quick ? "quick" : "full"] }))
    ),
  run,
  conclude: async (runs) => (await import("./claps_findings.ts")).clapsFindings(runs),
};

async function run({ seed, flowers, length_s }: ClapsJob, progress: (share: number) => void): Promise<ClapsResult> {
  await using stage = await openStage("ada", {
    seed,
    audio: true,
    set: flowers ? [] : ["agents.effects.flowers_in=[]"],
    agents: ["floor", "microphones", "composer", "music", "tracker", "modes", "effects", "identify", "group", "play"],
  });
  const plan = stage.site.floor!;
  const random = new Random(seed).fork("control");
  const { tiles } = plan.layout;
  let mode: Mode = "sleep";
  let loaded: number[] = [];
  const claps: Clap[] = [];
  const spent_s: Partial<Record<Mode, number>> = {};
  const toLoad_m = (tile: number): number =>
    rounded(Math.min(...loaded.map((each) => apart(tiles[tile], tiles[each]))), 2);
  stage.bus.subscribe(MODE, (state) => mode = state.mode);
  stage.bus.subscribe(LOAD, (frame) => loaded = Array.from(frame.tiles));
  stage.bus.subscribe(SOUND, ({ kind, x_m, y_m }) => {
    if (kind !== "clap") return;
    const tile = x_m === undefined || y_m === undefined ? -1 : plan.tileAt(x_m, y_m);
    if (tile < 0 || loaded.length === 0) return claps.push({ mode, tile, random_m: [] });
    const random_m = Array.from({ length: DRAWS }, () => toLoad_m(random.index(plan.count)));
    claps.push({ mode, tile, distance_m: toLoad_m(tile), random_m });
  });
  for (let t_s = 1; t_s <= length_s; t_s++) {
    await stage.run(1);
    spent_s[mode] = (spent_s[mode] ?? 0) + 1;
    progress(t_s / length_s);
  }
  return { tiles, claps, spent_s };
}
