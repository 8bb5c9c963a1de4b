import type { Mode } from "../../../mqtt/topics/room.ts";

/** The size of each condition's groups. */
export const CROWDS = { usual: 25, empty: 0, crush: 60 } as const;

export interface ModesJob {
  readonly seed: number;
  readonly crowd: keyof typeof CROWDS;
  readonly length_s: number;
}

export interface Sample {
  readonly t_s: number;
  readonly mode: Mode;
  readonly survival: number;
  readonly recognition: number;
  readonly interaction: number;
  readonly happiness: number;
  readonly visitors: number;
  readonly loaded_tiles: number;
  readonly fingers: number;
  readonly gazers: number;
}

export interface ModesResult {
  readonly spells: readonly { readonly mode: Mode; readonly start_s: number }[];
  readonly samples: readonly Sample[];
  readonly sounds: readonly { readonly kind: string; readonly t_s: number }[];
}
