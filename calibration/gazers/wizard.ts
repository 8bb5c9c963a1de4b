import { Failure } from "../../core/errors.ts";
import { CALIBRATE_GAZERS } from "../../mqtt/topics/gazers.ts";
import { lackOfTargets, targetKind } from "../targets/site_targets.ts";
import type { Step, Wizard } from "../wizard/wizard.ts";
import { BY_EYE } from "./by_eye.ts";
import { checkOnFreshTiles } from "./check.ts";
import { findTiles } from "./find.ts";
import { type Entry, SAVE_TIMEOUT_MS, sightOf, type Survey, surveySchema } from "./survey.ts";
import { measureZoom } from "./zoom.ts";

/** What the wizard's topic can carry. */
const LIMITS = { rows: 99, characters: 1900 };

/** A step that goes on without the gazers that fail, and pauses if that is all of them. */
function step(title: string, work: Step<Survey>["run"]): Step<Survey> {
  return {
    title,
    async run(survey, guide) {
      await work(survey, guide);
      if (survey.gazers.some(({ problem }) => !problem)) return;
      const causes = Array.from(Map.groupBy(survey.gazers, ({ problem }) => problem), ([problem, gazers]) => {
        return `${gazers.map(({ name }) => name).join(", ")}: ${problem}.`;
      });
      throw new Failure(`No gazer can be calibrated. ${causes.join(" ")}`.slice(0, LIMITS.characters));
    },
  };
}

function describe(entry: Entry): string {
  if (entry.problem) return `Not calibrated: ${entry.problem}.`;
  const { geometry: found, optics: { fov_deg } } = sightOf(entry);
  const planned = entry.nominal.geometry;
  const moved_m = Math.hypot(found.x_m - planned.x_m, found.y_m - planned.y_m, found.z_m - planned.z_m);
  const [kept, rejected] = entry.sightings!;
  return `${entry.miss_deg!.toFixed(2)}° off in its check; ${moved_m.toFixed(2)} m from its plan; ` +
    `sees ${fov_deg[0].toFixed(1)}° to ${fov_deg.at(-1)!.toFixed(1)}°; ${kept} sightings` +
    (rejected > 0 ? `, and ${rejected} set aside` : "");
}

export const gazersWizard: Wizard<Survey> = {
  subject: "gazers",
  title: "Gazers",
  about: "Measures where each gazer hangs, how its motors turn and how its lens zooms. It needs nobody: the floor " +
    "blinks tiles for a few minutes, and the gazers find them. An empty floor is quickest. No picture is kept.",
  progress: { version: 1, schema: surveySchema },
  steps: [step("Find the tiles", findTiles), step("Zoom", measureZoom), step("Check", checkOnFreshTiles)],
  suits: ({ peers }) => peers("gazers").length > 0,
  obstacle: lackOfTargets,
  adapt: (context) => targetKind(context) === "tile" ? {} : BY_EYE,
  begin: () => ({ gazers: [] }),

  summary({ gazers }) {
    const failedFirst = gazers.toSorted((a, b) => Number(!a.problem) - Number(!b.problem));
    return [
      { label: "Gazers calibrated", value: `${gazers.filter(({ problem }) => !problem).length} of ${gazers.length}` },
      ...failedFirst.slice(0, LIMITS.rows).map((entry) => ({ label: entry.name, value: describe(entry) })),
    ];
  },

  async apply(survey, { bus }) {
    const backups: string[] = [];
    for (const [agent, entries] of Map.groupBy(survey.gazers.filter(({ problem }) => !problem), ({ agent }) => agent)) {
      const gazers = entries.map((entry) => ({ name: entry.name, ...sightOf(entry) }));
      const { backup } = await bus.request(CALIBRATE_GAZERS, agent, { gazers }, { timeout_ms: SAVE_TIMEOUT_MS });
      if (backup) backups.push(backup);
    }
    return backups;
  },
};
