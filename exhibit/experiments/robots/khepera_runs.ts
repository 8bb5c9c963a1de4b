import type { Walls } from "../../../mqtt/topics/robot.ts";

export type Name = "k1" | "k2";

export interface Cell {
  readonly robot: Name;
  readonly walls: Walls;
  /** `ungrown` is the control: the first synapses, without plasticity. */
  readonly controller: "grown" | "ungrown" | "braitenberg";
  /** b_t. */
  readonly bias: number;
  /** The sensors that it loses, if it is to lose any. */
  readonly deprived: readonly number[];
  /** Through the serial driver and the bus, where the others call the controller directly. */
  readonly wired?: boolean;
}

export interface KheperaJob extends Cell {
  readonly seed: number;
  /** The iterations of each deprived phase. The first phase has twice as many. */
  readonly iterations: number;
}

export type Maps = Readonly<Record<"sensory" | "motor", readonly (readonly number[])[]>>;

export interface Phase {
  /** Withdrawals in each run of `CRASH_BIN` iterations. */
  readonly crashes: readonly number[];
  /** The share of its second half in which no reflex had the wheels. */
  readonly free: number;
  /** The maps at the end of the phase. */
  readonly maps: Maps;
}

/** The paper's ¬D, D¬P and DP. */
export const PHASES = ["whole", "frozen", "plastic"] as const;
export type PhaseName = typeof PHASES[number];

export type KheperaResult = { readonly whole: Phase } & Partial<Record<PhaseName, Phase>>;

type Row = readonly [whole: number, frozen: number, plastic: number];

/** Crashes in 1000 iterations, from tables 1 to 4 of Elliott and Shadbolt (2003). */
export const PUBLISHED = {
  braitenberg: { k1: { plain: 0, striped: 0.1 }, k2: { plain: 43.3, striped: 43.2 } },
  /** A result for each of `BIASES`. */
  single: {
    k1: {
      plain: [[9.3, 15.1, 10.5], [6.9, 8.6, 5.4], [4.7, 7.4, 5.5], [8.4, 10.4, 6.7]],
      striped: [[10.2, 18.6, 11.1], [5.6, 13.6, 9], [6.5, 13.8, 6.9], [6.9, 11.4, 9.7]],
    },
    k2: {
      plain: [[20, 65, 44.6], [15.2, 68.9, 38.3], [19.5, 62.5, 47.4], [11.5, 66.5, 31.2]],
      striped: [[13.6, 59.6, 33.2], [14.7, 62.1, 37.1], [13.7, 67, 32.1], [15.8, 59.3, 36.3]],
    },
  } satisfies Record<Name, Record<Walls, Row[]>>,
  /** K1's, for each of `PAIRS`. */
  double: { plain: [[7.6, 14.1, 6.7], [7.4, 21.9, 13.4]], striped: [[6.9, 13, 9.2], [6.3, 33.5, 16]] },
} as const;

export const NAMES: readonly Name[] = ["k1", "k2"];
export const BIASES = [0.25, 0.5, 0.75, 1];
export const USUAL_BIAS = 0.5;
export const SINGLE = [1];
export const PAIRS = [[1, 2], [2, 3]];
