import { rounded } from "../../../core/arithmetic.ts";
import type { Point } from "../../../core/floor_plan.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { MODES, TRACKS } from "../../../mqtt/topics/room.ts";
import { span } from "../../console/page/wording.ts";
import { floorMaps } from "./floor_maps.ts";
import { table } from "./page.ts";
import type { Conclude, Survey } from "./survey.ts";

/** The map of a site that has no modes, or of a recording without them. */
const NO_MODE = "any mode";
const TRACE_POINTS = 12;
/** The most steps in one spell. Past this, neighbours are merged. */
const MAX_STEPS = 256;

/** Sums of weight, and of its moments. */
type Mass = [kg: number, x: number, y: number];

function added(to: Mass | undefined, more: Mass | undefined): Mass {
  return [0, 1, 2].map((i) => (to?.[i] ?? 0) + (more?.[i] ?? 0)) as Mass;
}

function centreOf([kg, x, y]: Mass): Point[] {
  return kg > 0 ? [{ x_m: rounded(x / kg, 2), y_m: rounded(y / kg, 2) }] : [];
}

/** Where weight lay in each mode, from one source. */
class Footprint {
  readonly modes = new Map<string, { loaded_s: Float64Array; watched_s: Map<string, number>; trace: Mass[] }>();
  #spell?: { mode: string; start_s: number; step_s: number; steps: Mass[] };

  constructor(private readonly tiles: number) {}

  add(
    mode: string,
    { agent, t_s, dt_s }: { agent: string; t_s: number; dt_s: number },
    loaded: Iterable<number>,
    mass: Mass,
  ): void {
    if (!this.modes.has(mode)) {
      this.modes.set(mode, { loaded_s: new Float64Array(this.tiles), watched_s: new Map(), trace: [] });
    }
    const { loaded_s, watched_s } = this.modes.get(mode)!;
    for (const tile of loaded) loaded_s[tile] += dt_s;
    if (watched_s.has(agent) || watched_s.size < 500) watched_s.set(agent, (watched_s.get(agent) ?? 0) + dt_s);
    if (this.#spell?.mode !== mode) this.endSpell();
    this.#spell ??= { mode, start_s: t_s, step_s: 0.25, steps: [] };
    const spell = this.#spell;
    while ((t_s - spell.start_s) / spell.step_s >= MAX_STEPS) {
      const { steps } = spell;
      spell.steps = Array.from(
        { length: Math.ceil(steps.length / 2) },
        (_, i) => added(steps[2 * i], steps[2 * i + 1]),
      );
      spell.step_s *= 2;
    }
    const step = Math.floor((t_s - spell.start_s) / spell.step_s);
    spell.steps[step] = added(spell.steps[step], mass.map((each) => each * dt_s) as Mass);
  }

  /** Spells of any length are laid over each other by their shares. */
  endSpell(): void {
    const { mode = "", steps = [] } = this.#spell ?? {};
    steps.forEach((mass, i) => {
      const { trace } = this.modes.get(mode)!;
      const point = Math.floor(TRACE_POINTS * i / steps.length);
      trace[point] = added(trace[point], mass);
    });
    this.#spell = undefined;
  }
}

/** Maps of the floor and the centre of gravity by mode, as in figure 20 of Eng and others (2003). */
export function occupancy(survey: Survey): Conclude {
  const { floor } = survey;
  if (floor === undefined) return () => ({ figures: [] });
  const byLoad = new Footprint(floor.count);
  const byTracks = new Footprint(floor.count);
  survey.on(LOAD, ({ tiles, kg }, moment) => {
    const own = Array.from(tiles, (tile, i) => [tile, kg[i]]).filter(([tile]) => tile < floor.count);
    const mass = own.reduce<Mass>((sum, [tile, kg]) => added(sum, [kg, kg * floor.x_m[tile], kg * floor.y_m[tile]]), [
      0,
      0,
      0,
    ]);
    byLoad.add(survey.mode ?? NO_MODE, moment, own.map(([tile]) => tile), mass);
  });
  survey.on(TRACKS, ({ tracks }, moment) => {
    if (byLoad.modes.size > 0) return;
    const mass = tracks.reduce<Mass>((sum, { people, x_m, y_m }) => added(sum, [people, people * x_m, people * y_m]), [
      0,
      0,
      0,
    ]);
    const under = new Set(tracks.map(({ x_m, y_m }) => floor.nearest(x_m, y_m)).filter((tile) => tile >= 0));
    byTracks.add(survey.mode ?? NO_MODE, moment, under, mass);
  });

  return () =>
    byLoad.modes.size > 0
      ? concluded(byLoad, floor, "Time loaded (%)")
      : concluded(byTracks, floor, "Time under a track (%)");
}

function concluded(source: Footprint, floor: NonNullable<Survey["floor"]>, label: string): ReturnType<Conclude> {
  source.endSpell();
  // The first frames can come before the first word of the mode.
  const names = MODES.some((mode) => source.modes.has(mode)) ? MODES : [NO_MODE];
  const rows = names.filter((mode) => source.modes.has(mode)).map((mode) => {
    const { loaded_s, watched_s, trace } = source.modes.get(mode)!;
    const time_s = Math.max(...watched_s.values());
    const values = Array.from(loaded_s, (each_s) => time_s > 0 ? 100 * each_s / time_s : 0);
    return {
      mode,
      time_s,
      values,
      trace: trace.flatMap(centreOf),
      centre: centreOf(trace.reduce(added, [0, 0, 0])).at(0),
    };
  });
  if (!rows.some(({ centre }) => centre)) return { figures: [] };
  const figure = {
    title: "Occupancy and centre of gravity",
    caption:
      "The line is the mean path of the centre of gravity through a mode, and ends at the dot. The ring is the entrance.",
    plots: [
      floorMaps(
        floor.layout,
        rows.map((row) => ({ ...row, title: row.mode })),
        { type: "sqrt", scheme: "YlGnBu", label },
        floor.layout.tiles[floor.layout.entrance],
      ),
      table(
        ["Mode", "Time", "Centre x (m)", "Centre y (m)"],
        rows.map((
          { mode, time_s, centre },
        ) => [mode, span(Math.round(time_s)), centre?.x_m.toFixed(2) ?? "–", centre?.y_m.toFixed(2) ?? "–"]),
      ),
    ],
  };
  return {
    figures: [figure],
    facts: { centres: Object.fromEntries(rows.map(({ mode, centre }) => [mode, centre])) },
  };
}
