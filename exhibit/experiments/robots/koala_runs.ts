import type { RetinaDesign } from "../../../edge/stereo/retina.ts";

export type Coding = RetinaDesign["coding"];
export const CODINGS: readonly Coding[] = ["raw", "on-off"];
export const CODING_NAMES = { raw: "Raw", "on-off": "ON/OFF" } as const;
export const OFFSETS_PX = [0, 20] as const;

export interface KoalaJob {
  readonly seed: number;
  readonly coding: Coding;
  /** Default: the twin's office. */
  readonly frames?: readonly string[];
  /** For how many iterations each map grows. */
  readonly iterations: number;
}

/** `dx` is how much further left the second picture is read, and `dy` how much lower. */
export interface Correlation {
  readonly dx: number;
  readonly dy: number;
  readonly r: number;
}

export interface Topography {
  readonly iterations: number;
  readonly disorder: number;
  /** The mean spread of the cells' fields, in pixels. */
  readonly spread: readonly [x: number, y: number];
  readonly centres: readonly { readonly x: number; readonly y: number }[];
  /** The receptive field of the cell in the middle. */
  readonly field: readonly number[];
}

export interface Columns {
  readonly course: readonly { readonly iterations: number; readonly segregation: number }[];
  /** The left eye's share of each cell, at the end. */
  readonly dominance: readonly number[];
}

export interface KoalaResult {
  readonly pairs: number;
  readonly vertical_px: number;
  readonly cross: readonly Correlation[];
  readonly auto: readonly Correlation[];
  /** The topographic map, as it was seen from the start to the end. */
  readonly topography: readonly Topography[];
  /** The eye columns for each of `OFFSETS_PX`. */
  readonly columns: readonly Columns[];
  /** With ON/OFF input: the topography when the pixels are shuffled, and the columns when both eyes see the same. */
  readonly controls?: { readonly shuffled: Topography; readonly alike: Columns };
}
