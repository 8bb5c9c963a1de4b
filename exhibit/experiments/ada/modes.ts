import { LOAD } from "../../../mqtt/topics/floor.ts";
import { VIEWS } from "../../../mqtt/topics/gazers.ts";
import { BEAMS } from "../../../mqtt/topics/lights.ts";
import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { GOALS, MODE, type Mode } from "../../../mqtt/topics/room.ts";
import type { Experiment } from "../experiment.ts";
import { openStage } from "../stage.ts";
import { CROWDS, type ModesJob, type ModesResult, type Sample } from "./modes_runs.ts";

const LENGTH_S = { full: 3600, quick: 100 };
const SAMPLE_S = 4;

export const MODES_EXPERIMENT: Experiment<ModesJob, ModesResult> = {
  title: "Goals and modes",
  seeds: 3,
  jobs: (seeds, quick) =>
    (["crush", "usual", "empty"] as const)
      .flatMap((crowd) => seeds.map((seed) => ({ seed, crowd, length_s: LENGTH_S[quick ? "quick" : "full"] }))),
  run,
  conclude: async (runs) => (await import("./modes_findings.ts")).modesFindings(runs),
};

async function run({ seed, crowd, length_s }: ModesJob, progress: (share: number) => void): Promise<ModesResult> {
  await using stage = await openStage("ada", {
    seed,
    set: [`agents.twin.group_size=${CROWDS[crowd]}`],
    agents: [
      "floor",
      "lights",
      "gazers",
      "microphones",
      "tracker",
      "modes",
      "effects",
      "identify",
      "group",
      "play",
      "attention",
    ],
  });
  const { bus, clock } = stage;
  const now_s = (): number => clock.now_ms() / 1000;
  const result = {
    spells: [] as { mode: Mode; start_s: number }[],
    samples: [] as Sample[],
    sounds: [] as { kind: string; t_s: number }[],
  };
  const latest = {
    survival: 0,
    recognition: 0,
    interaction: 0,
    happiness: 0,
    visitors: 0,
    loaded_tiles: 0,
    fingers: 0,
    gazers: 0,
  };
  bus.subscribe(MODE, ({ mode }) => result.spells.push({ mode, start_s: now_s() }));
  bus.subscribe(SOUND, ({ kind }) => result.sounds.push({ kind, t_s: now_s() }));
  bus.subscribe(GOALS, (goals) => Object.assign(latest, goals));
  bus.subscribe(LOAD, ({ tiles }) => latest.loaded_tiles = tiles.length);
  bus.subscribe(BEAMS, ({ beams }) => latest.fingers = beams.filter(({ holder }) => holder).length);
  bus.subscribe(VIEWS, ({ views }) => latest.gazers = views.filter(({ holder }) => holder).length);
  for (let t_s = SAMPLE_S; t_s <= length_s; t_s += SAMPLE_S) {
    await stage.run(SAMPLE_S);
    result.samples.push({ t_s, mode: result.spells.at(-1)!.mode, ...latest });
    progress(t_s / length_s);
  }
  return result;
}
