import type { Growth, MapDesign, Size } from "../../neurotrophic/design.ts";

export interface VisionDesign {
  readonly growth: Growth;
  readonly bias: number;
  /** The side of the topographic map, and of the middle of the left patch that it hears. */
  readonly side: number;
  /** The arbor size of the ocular dominance map. */
  readonly arbor: number;
}

/** Sizes and bias are the paper's. The rest was chosen on seed 101; docs/robots.md says how. */
export const KOALA: VisionDesign = {
  bias: 0.5,
  side: 16,
  arbor: 5,
  growth: {
    resting_release: 0,
    active_release: 20,
    resting_uptake: 1,
    rate: 0.02,
    active_rate: 0,
    averaging: 500,
    diffusion: 0.75,
  },
};

/** One of the two maps of Elliott and Shadbolt (2003), section 4. */
export interface VisualMap {
  readonly design: MapDesign;
  /** Writes its afferents' activities for a pair of patches. */
  read(grey: Uint8Array, activity: Float32Array): void;
}

export function topographyOf({ growth, bias, side: most }: VisionDesign, [width, height]: Size): VisualMap {
  const side = Math.min(most, width, height);
  const corner = (height - side >> 1) * width + (width - side >> 1);
  return {
    design: { ...growth, bias, afferents: [side, side], targets: [side, side] },
    read(grey, activity) {
      for (let y = 0; y < side; y++) {
        for (let x = 0; x < side; x++) activity[y * side + x] = grey[corner + y * width + x] / 255;
      }
    },
  };
}

export function dominanceOf({ growth, bias, arbor }: VisionDesign, patch: Size): VisualMap {
  return {
    design: { ...growth, bias, arbor, afferents: patch, targets: patch, sheets: 2 },
    read(grey, activity) {
      for (let i = 0; i < grey.length; i++) activity[i] = grey[i] / 255;
    },
  };
}
