import * as Plot from "@observablehq/plot";
import { rounded } from "../../../core/arithmetic.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { span } from "../../console/page/wording.ts";
import { table } from "./page.ts";
import { plotted } from "./plots.ts";
import type { Conclude, Survey } from "./survey.ts";

/** The lower ends of the histogram's bins. A shorter track is a stumble of the tracker's. */
const DWELLS_S = [2, 5, 10, 20, 30, 60, 120, 180, 300, 600, 1200];

interface Day {
  day: string;
  arrivals: number;
  tracks: number;
  most: number;
  visitor_s: number;
}

/** How many came, and how long they stayed. */
export function visitors(survey: Survey): Conclude {
  const days = new Map<string, Day>();
  const dwells = DWELLS_S.map(() => 0);
  let present = new Map<number, { first_s: number; last_s: number; day: Day; arrivals: number }>();
  const leave = (stays: (id: number) => boolean): void => {
    for (const [id, { first_s, last_s, day, arrivals }] of present) {
      const bin = DWELLS_S.findLastIndex((least_s) => last_s - first_s >= least_s);
      if (stays(id) || bin < 0) continue;
      dwells[bin]++;
      day.tracks++;
      day.arrivals += arrivals;
    }
  };
  survey.on(TRACKS, ({ tracks }, { t_s, dt_s }) => {
    const name = survey.dayAt(t_s);
    const day = days.get(name) ?? { day: name, arrivals: 0, tracks: 0, most: 0, visitor_s: 0 };
    days.set(name, day);
    const people = tracks.reduce((sum, { people }) => sum + people, 0);
    day.most = Math.max(day.most, people);
    day.visitor_s += people * dt_s;
    const now = new Map(tracks.map(({ id, x_m, y_m, people }) => {
      const isAtDoor = survey.space?.doorAt({ x_m, y_m }) !== undefined;
      const known = dt_s > 0 ? present.get(id) : undefined;
      return [id, { ...known ?? { first_s: t_s, day, arrivals: isAtDoor ? people : 0 }, last_s: t_s }];
    }));
    leave((id) => dt_s > 0 && now.has(id));
    present = now;
  });

  return () => {
    leave(() => false);
    if (days.size === 0) return { figures: [] };
    return concluded([...days.values()], dwells);
  };
}

/** The table of days, and the histogram of how many tracks lasted each of `DWELLS_S`. */
function concluded(days: readonly Day[], dwells: number[]): ReturnType<Conclude> {
  const rows = days.map(({ visitor_s, ...day }) => ({
    ...day,
    visitor_hours: rounded(visitor_s / 3600, 2),
    mean_stay_s: day.arrivals > 0 ? Math.round(visitor_s / day.arrivals) : undefined,
  }));
  const labels = DWELLS_S.map((least_s, i) => {
    const [unit, size_s] = least_s < 60 ? ["s", 1] : ["min", 60];
    return `${least_s / size_s}${i + 1 < DWELLS_S.length ? `–${DWELLS_S[i + 1] / size_s}` : "+"} ${unit}`;
  });
  const figure = {
    title: "Visitors",
    caption: "Those who came in are tracks that began at a door, and the mean stay is all visitors' time divided " +
      "among them. In a crowd the tracker loses and finds people, so tracks are more and shorter than visits.",
    plots: [
      table(
        ["Day", "Came in", "Most at once", "Visitor-hours", "Mean stay", "Tracks"],
        rows.map(({ day, arrivals, most, visitor_hours, mean_stay_s, tracks }) => {
          return [day, arrivals, most, visitor_hours, mean_stay_s ? span(mean_stay_s) : "–", tracks];
        }),
      ),
      plotted({
        height: 190,
        marginBottom: 36,
        x: { domain: labels, label: "Followed for" },
        y: { label: "Tracks", grid: true },
        marks: [Plot.barY(dwells, { x: labels, y: dwells, fill: "#4269d0" })],
      }),
    ],
  };
  return { figures: [figure], facts: { days: rows } };
}
