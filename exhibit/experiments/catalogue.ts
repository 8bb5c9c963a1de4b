import type { Experiment } from "./experiment.ts";

/** Each is loaded only when it is run. */
export const EXPERIMENTS: Readonly<Record<string, { about: string; load(): Promise<Experiment> }>> = {
  grouping: {
    about: "DAC learns which cue visitors follow, and moves the crowd (Ada, figures 20 to 23)",
    load: async () => (await import("./ada/grouping.ts")).GROUPING_EXPERIMENT,
  },
  modes: {
    about: "an hour of goals and modes, with usual groups, nobody and a crush (Ada, figure 15)",
    load: async () => (await import("./ada/modes.ts")).MODES_EXPERIMENT,
  },
  claps: {
    about: "where and when claps are heard, and how near to a visitor (Ada, figures 16 to 19)",
    load: async () => (await import("./ada/claps.ts")).CLAPS_EXPERIMENT,
  },
};
