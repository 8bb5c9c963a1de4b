import type { Geometry } from "../../../mqtt/topics/aiming.ts";

/** One of a camera's own motors. `steps` rises, and `range_deg` runs from left to right, or from down to up. */
export interface Axis {
  readonly steps: readonly number[];
  readonly range_deg: readonly number[];
  /** The greatest speed code, and the speed that it gives. */
  readonly top_code: number;
  readonly top_deg_s: number;
  /** How many nibbles a position has. Default: 4. */
  readonly nibbles?: number;
  /** The camera counts to the left or downward, so its greatest position is at that end. */
  readonly reversed?: boolean;
}

export interface CameraModel {
  /** The zoom position at the end of the optical range. */
  readonly zoom_steps: number;
  /** Across the picture, at wide and at tele. */
  readonly fov_deg: readonly number[];
  /** A bare block has neither. */
  readonly pan?: Axis;
  readonly tilt?: Axis;
  /** A move has one speed for both motors, and 0 in the place of the tilt speed. */
  readonly one_speed?: boolean;
}

export const MODEL_NAMES = ["evi-d30", "evi-d70", "evi-d100", "brc-h700", "zoom-block"] as const;
export type ModelName = typeof MODEL_NAMES[number];

/**
 * From Sony's technical manuals. The D70's tilt speed and the H700's lens and top speed are not confirmed, and the block
 * stands for a typical 12x one.
 */
export const MODELS: Readonly<Record<ModelName, CameraModel>> = {
  "evi-d30": {
    zoom_steps: 0x03ff,
    fov_deg: [48.8, 4.4],
    pan: { steps: [-0x370, 0x370], range_deg: [-100, 100], top_code: 0x18, top_deg_s: 80 },
    tilt: { steps: [-0x12c, 0x12c], range_deg: [-25, 25], top_code: 0x14, top_deg_s: 50 },
  },
  "evi-d70": {
    zoom_steps: 0x4000,
    fov_deg: [48, 2.7],
    pan: { steps: [-0x8db, 0x8db], range_deg: [-170, 170], top_code: 0x18, top_deg_s: 100 },
    tilt: { steps: [-0x190, 0x4b0], range_deg: [-30, 90], top_code: 0x17, top_deg_s: 90 },
  },
  "evi-d100": {
    zoom_steps: 0x4000,
    fov_deg: [65, 6.6],
    pan: { steps: [-0x5a0, 0x5a0], range_deg: [-100, 100], top_code: 0x18, top_deg_s: 300 },
    tilt: { steps: [-0x168, 0x168], range_deg: [-25, 25], top_code: 0x14, top_deg_s: 125 },
  },
  "brc-h700": {
    zoom_steps: 0x4000,
    fov_deg: [60.3, 5.5],
    pan: {
      steps: [-0x8a58, 0x8a58],
      range_deg: [-170, 170],
      top_code: 0x18,
      top_deg_s: 60,
      nibbles: 5,
      reversed: true,
    },
    tilt: { steps: [-0x186a, 0x493d], range_deg: [-30, 90], top_code: 0x18, top_deg_s: 60 },
    one_speed: true,
  },
  "zoom-block": { zoom_steps: 0x4000, fov_deg: [48.8, 4.4] },
};

/** The position that the camera gives to a place so many steps from the left or lower end of a motor's travel. */
export function positionAt({ steps, reversed }: Axis, fromEnd: number): number {
  return reversed ? steps[1] - fromEnd : steps[0] + fromEnd;
}

const MIN_SPEED_DEG_S = 2;

/** A speed code that gives at least about this speed, whether the model's codes rise evenly or by ratio. */
export function speedCode({ top_code, top_deg_s }: Axis, speed_deg_s: number): number {
  const share = Math.log(Math.max(1, speed_deg_s / MIN_SPEED_DEG_S)) / Math.log(top_deg_s / MIN_SPEED_DEG_S);
  return Math.min(top_code, 1 + Math.round(share * (top_code - 1)));
}

/**
 * A camera's travel in the angles of a theatre head, where tilt counts from straight out of the base. A camera looks
 * level at rest with the top of its picture away from its base, which is a tilt of -90° with the pan half way round.
 */
export function travelOf(pan: Axis, tilt: Axis): Pick<Geometry, "pan_deg" | "tilt_deg"> {
  return { pan_deg: pan.range_deg.map((end) => end + 180), tilt_deg: tilt.range_deg.map((end) => end - 90) };
}
