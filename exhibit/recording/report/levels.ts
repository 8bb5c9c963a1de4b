import { LOAD } from "../../../mqtt/topics/floor.ts";
import { VIEWS } from "../../../mqtt/topics/gazers.ts";
import { BEAMS } from "../../../mqtt/topics/lights.ts";
import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { GOALS, MODES } from "../../../mqtt/topics/room.ts";
import { Series } from "./series.ts";
import type { Conclude, Survey } from "./survey.ts";
import { type Level, LEVELS, timelinePlots } from "./timeline.ts";

/** About two pixels each, and no shorter than the slowest stream's period. */
const BINS = { most: 420, shortest_s: 2 };
const MAX_KINDS = 12;

/** All levels of the room on one time axis. */
export function levels(survey: Survey): Conclude {
  const { length_s } = survey;
  const count = Math.max(1, Math.min(BINS.most, Math.floor(length_s / BINS.shortest_s)));
  const means = new Series(length_s, count, 500);
  const modes = new Series(length_s, count, MODES.length);
  const sounds = new Series(length_s, count, MAX_KINDS);
  const held = (heads: readonly { holder?: string }[]): number => heads.filter(({ holder }) => holder).length;
  survey.on(GOALS, (goals, { agent, t_s }) => {
    for (const [name, value] of Object.entries(goals)) means.add(`${name}/${agent}`, t_s, value);
  });
  survey.on(LOAD, ({ tiles }, { agent, t_s }) => means.add(`loaded_tiles/${agent}`, t_s, tiles.length));
  survey.on(BEAMS, ({ beams }, { agent, t_s }) => means.add(`fingers/${agent}`, t_s, held(beams)));
  survey.on(VIEWS, ({ views }, { agent, t_s }) => means.add(`gazers/${agent}`, t_s, held(views)));
  survey.on(SOUND, ({ kind }, { t_s }) => sounds.add(kind, t_s, 1));
  let counted_s = 0;
  survey.onAny((_entry, t_s) => {
    if (survey.mode && survey.recorded_s > counted_s) modes.add(survey.mode, t_s, survey.recorded_s - counted_s);
    counted_s = survey.recorded_s;
  });

  return () => {
    const samples = means.of("").map(({ t_s }) => ({ t_s } as { t_s: number } & Partial<Record<Level, number>>));
    for (const name of means.names) {
      // Several agents each have a part of the floor, or of the rig.
      const level = LEVELS.find((each) => name.startsWith(`${each}/`))!;
      for (const [i, { mean }] of means.of(name).entries()) {
        if (mean !== undefined) samples[i][level] = (samples[i][level] ?? 0) + mean;
      }
    }
    const half_s = length_s / count / 2;
    const spells = MODES.flatMap((mode) =>
      modes.of(mode).filter(({ sum }) => sum > 0)
        .map(({ t_s, sum }) => ({
          mode,
          from_s: t_s - half_s,
          to_s: t_s + half_s,
          share: Math.min(1, sum / half_s / 2),
        }))
    );
    const heard = sounds.names.flatMap((kind) =>
      sounds.of(kind).filter(({ sum }) => sum > 0).map(({ t_s, sum }) => ({ kind, t_s, count: sum }))
    );
    const plots = timelinePlots({ length_s, samples, modes: spells, sounds: heard }, survey.place, { type: "utc" });
    const caption =
      "From the top, as far as they were recorded: the goals, the mode, fingers and gazers in use, sounds " +
      `heard, and the floor. Each point is the mean of ${Math.round(2 * half_s)} s.`;
    const total_s = (mode: string): number => Math.round(modes.of(mode).reduce((total, { sum }) => total + sum, 0));
    return {
      figures: plots.length > 0 ? [{ title: "Timeline", caption, plots }] : [],
      facts: { mode_s: Object.fromEntries(modes.names.map((mode) => [mode, total_s(mode)])) },
    };
  };
}
