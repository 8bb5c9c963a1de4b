/** A sound that the microphones report as another. */
export interface FalseAlarm {
  readonly made: string;
  readonly heard: string;
  /** Of the sounds that are made. */
  readonly share: number;
  /** Of the false alarms. */
  readonly placed: number;
}

/** The false alarms in Ada's hall among its visitors, as `deno task bench false-alarms` counts them. */
export const FALSE_ALARMS: readonly FalseAlarm[] = [
  { made: "footstep", heard: "clap", share: 6 / 16_139, placed: 1 },
  { made: "speech", heard: "music", share: 3 / 300, placed: 1 / 3 },
  { made: "speech", heard: "whistle", share: 2 / 300, placed: 0 },
];
