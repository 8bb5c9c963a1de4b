/** One turn of a scanner. Angles are from its front, anticlockwise as seen from above. */
export interface Scan {
  readonly angles_deg: ArrayLike<number>;
  /** 0 where nothing came back. */
  readonly ranges_m: ArrayLike<number>;
  /** From the first sample to the last. It is 0 for a recording, which has one time for a whole scan. */
  readonly duration_ms: number;
}

/** Evenly spaced directions, about as far apart as a scanner's beams. */
export interface Fan {
  readonly first_deg: number;
  readonly step_deg: number;
  readonly count: number;
}

/** One measurement as a scanner sends it. All of these scanners count degrees clockwise, as seen from their own top. */
export interface Sample {
  readonly clockwise_deg: number;
  /** 0 if nothing came back. */
  readonly range_m: number;
}
