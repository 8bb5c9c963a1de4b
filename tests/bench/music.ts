import { MODES } from "../../mqtt/topics/room.ts";
import { clapsAmongDrums } from "../edge/music/own_claps.ts";
import { JOY, minuteOf, SADNESS } from "../edge/music/stage.ts";

const SEEDS = [1, 2, 3];
const CLAPS = 100;

/** Joy and sadness in every style, as mido reads them and as they sound from FluidSynth. */
export async function music() {
  for (const mode of MODES) {
    for (const [name, affect] of Object.entries({ joy: JOY, sadness: SADNESS })) {
      const runs: Awaited<ReturnType<typeof minuteOf>>[] = [];
      for (const seed of SEEDS) runs.push(await minuteOf(mode, affect, seed));
      const mean = (read: (run: typeof runs[0]) => number, places = 0) =>
        (runs.reduce((sum, run) => sum + read(run), 0) / runs.length).toFixed(places);
      console.log(
        `${mode}, ${name}: ${mean((run) => run.tempo_bpm)} bpm in ${runs.map((run) => run.key).join("/")};`,
        `tune at ${mean((run) => run.pitch)}, velocity ${mean((run) => run.velocity)},`,
        `legato ${mean((run) => run.legato, 2)}; heard at ${mean((run) => run.audio.level_db, 1)} dB,`,
        runs.map(({ audio }) => `${audio.tempo_bpm.toFixed(0)} bpm in ${audio.key}`).join(", "),
      );
    }
  }
}

export async function ownClaps() {
  const conditions = {
    "as built": { overrides: [] },
    "not told of the notes": { overrides: [], told: false },
    "with the synthesisers off": { overrides: ["agents.music={host: edge}"], told: false },
  };
  for (const [name, options] of Object.entries(conditions)) {
    const { found, onBeat, others } = await clapsAmongDrums(CLAPS, options);
    console.log(`${name}: ${found} of ${CLAPS} claps placed (${onBeat} of the half on a drum); ${others} other claps`);
  }
}
