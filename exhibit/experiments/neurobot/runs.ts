import type { Chart, Measures, Venue } from "../../../mqtt/topics/avatar.ts";

export const MAPS = ["cloister", "foundry", "catacombs"] as const;
export const PLAYERS = { neurobot: "NeuroBot", waypoint: "Waypoint bot", walker: "Random walker" } as const;
export type Player = keyof typeof PLAYERS;

export interface Job {
  readonly map: typeof MAPS[number];
  readonly seed: number;
  readonly round_s: number;
  /** The control, in which the exploration and navigation modules are silenced. */
  readonly lesioned: boolean;
}

export interface Result {
  readonly venue: Venue;
  readonly players: Readonly<Record<Player, { measures: Measures; chart: Chart }>>;
}

export type Run = Job & Result;
