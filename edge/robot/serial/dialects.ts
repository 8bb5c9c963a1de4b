/** How one family of robots uses the line protocol. `D`, `N` and `O` mean the same to all. */
export interface Dialect {
  readonly baud: number;
  readonly stop_bits: 1 | 2;
  /** The letter that reads the wheels' counters. To the others it means something else. */
  readonly counters: "H" | "Q";
  readonly counter_bits: 16 | 32;
  readonly pulse_m: number;
  /** A speed is in pulses for each of these. */
  readonly tick_s: number;
  readonly full_scale: number;
  /** What a light sensor reads in the dark. Brighter is lower. */
  readonly darkness: number;
  /** Bytes that bring it back to text commands from any other state that line noise can put it in. */
  readonly escape: readonly number[];
}

const K_TEAM = {
  baud: 38_400,
  stop_bits: 2,
  counters: "H",
  counter_bits: 32,
  tick_s: 0.01,
  full_scale: 1023,
  escape: [],
} as const;

export const DIALECTS = {
  khepera: { ...K_TEAM, pulse_m: 0.08e-3, darkness: 511 },
  koala: { ...K_TEAM, pulse_m: 0.045e-3, darkness: 511 },
  "e-puck": {
    baud: 115_200,
    stop_bits: 1,
    counters: "Q",
    counter_bits: 16,
    pulse_m: 0.129e-3,
    tick_s: 1,
    full_scale: 4095,
    darkness: 4095,
    // A byte above 127 starts a list of binary commands, which only a zero ends. One may want four bytes first.
    escape: [0, 0, 0, 0, 0],
  },
} as const satisfies Record<string, Dialect>;
