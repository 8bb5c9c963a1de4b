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
  khepera: {
    about: "two robots grow their own obstacle avoidance, and lose sensors (Elliott and Shadbolt, tables 1 to 4)",
    load: async () => (await import("./robots/khepera.ts")).KHEPERA_EXPERIMENT,
  },
  koala: {
    about: "topography and eye columns grow from stereo pictures (Elliott and Shadbolt, figures 7 to 13)",
    load: async () => (await import("./robots/koala.ts")).KOALA_EXPERIMENT,
  },
  lamprey: {
    about: "model tissue steers a robot to and from lamps, and adapts (Reger and others, figures 6 to 12)",
    load: async () => (await import("./lamprey/lamprey.ts")).LAMPREY_EXPERIMENT,
  },
  colours: {
    about: "a spiking network behind the bridge learns from reward which way to point (Thibeault, section 3.3)",
    load: async () => (await import("./colours/colours.ts")).COLOURS_EXPERIMENT,
  },
  neurobot: {
    about: "a spiking global workspace explores and fights beside two scripted rivals (Fountas, appendix A)",
    load: async () => (await import("./neurobot/neurobot.ts")).NEUROBOT_EXPERIMENT,
  },
};
