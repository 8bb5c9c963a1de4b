import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";
import { metres, share } from "./aiming.ts";

export const BUILT_IN_SOUNDS = ["clap", "whistle", "speech", "music"] as const;

const pitch = z.number().positive().optional().describe("If it has a clear one.");
const key = z.string().max(20).optional().describe("The key of the music, such as `A minor`, once that is clear.");

const sound = z.object({
  kind: identifier.describe("`clap`, `whistle`, `speech`, `music`, or the name of a sound that was taught."),
  confidence: share.describe("That it is of this kind."),
  x_m: metres.optional().describe("With `y_m`. Absent if its place is unknown or in doubt."),
  y_m: metres.optional(),
  azimuth_deg: z.number().min(-180).max(180).optional()
    .describe("Its direction, anticlockwise from the x axis. Present only if that is known and its distance is not."),
  from_x_m: metres.optional().describe("With `from_y_m`, the middle of the microphones, where that direction starts."),
  from_y_m: metres.optional(),
  agreement: share.optional().describe("How well the microphones agree on that place or direction."),
  level_db: z.number().describe("At the microphone, where 0 is full scale."),
  pitch_hz: pitch,
  key,
});
export type HeardSound = z.infer<typeof sound>;

export const SOUND = topic({
  channel: "sound",
  owner: "microphones",
  kind: "event",
  description: "A sound was recognised. `t_ms` is when it was made. Speech repeats every second, and music every two.",
  schema: sound,
});

export const SPECTRUM = topic({
  channel: "spectrum",
  owner: "microphones",
  kind: "stream",
  period_ms: 100,
  description: "A coarse spectrum, ten times a second. It is too slow for words to be made out from it.",
  schema: z.object({
    levels_db: z.array(z.int()).length(16).describe("In bands from 100 Hz to 7.6 kHz, on a nearly logarithmic axis."),
    cells: z.object({ clap: share, whistle: share, speech: share, music: share }).describe("Their activities."),
    pitch_hz: pitch,
    key,
  }),
});

const interval = z.array(metres).length(2);

export const SOUND_MAP = topic({
  channel: "sound-map",
  owner: "microphones",
  kind: "stream",
  description: "The map of the floor from which a sound was placed, for each sound.",
  schema: z.object({
    kind: identifier,
    x_m: interval.describe("The least and the greatest x."),
    y_m: interval,
    columns: z.int().min(1).max(2000),
    levels: z.array(z.int().min(0).max(100)).max(2000).describe("Agreement in per cent, in rows from the least y."),
  }),
});

const PLACE = { x_m: metres, y_m: metres, z_m: metres };
const channel = z.int().min(1).max(256);

/** What calibration has found of one input. */
export const wiring = z.object({
  name: identifier,
  channels: z.array(z.object({ channel, ...PLACE, delay_ms: z.number().min(-50).max(50) })).max(64)
    .describe("Where the microphone on each hangs, and how late it is. A dead one is left out."),
  sound_m_s: z.number().min(300).max(400),
});
export type Wiring = z.infer<typeof wiring>;

const microphones = z.object({
  inputs: z.array(z.object({
    name: identifier,
    planned: z.array(z.object({ channel, ...PLACE })).describe("The microphones as the site file has them."),
    measured: wiring.optional().describe("The microphones as calibration found them."),
  })),
  height_m: metres.describe("The height at which sounds are looked for."),
  kinds: z.array(identifier).describe("All that it can recognise."),
  speaker: z.boolean().describe("It has one to play claps on."),
});
export type Microphones = z.infer<typeof microphones>;

export const MICROPHONES = topic({
  channel: "microphones",
  owner: "microphones",
  kind: "state",
  description: "The microphones, and what they listen for.",
  schema: microphones,
});

const arrival = z.object({
  input: identifier,
  channel,
  after_ms: z.number().optional().describe("Since the first of its input. Absent if the clap did not stand out."),
  clipped: z.boolean(),
});
export type Arrival = z.infer<typeof arrival>;

export const LISTEN_FOR_MS = 2000;

export const TIME_CLAP = command({
  channel: "time-clap",
  owner: "microphones",
  description: "For a wizard: waits up to 2 s for a clap, and says when it reached each channel.",
  schema: z.object({ play: z.boolean().optional().describe("Play one on the speaker.") }),
  reply: z.object({ arrivals: z.array(arrival).describe("Empty if no clap came.") }),
});

export const SET_MICROPHONES = command({
  channel: "set-microphones",
  owner: "microphones",
  description: "Replaces the calibration of the inputs, after keeping a dated copy of the last one.",
  schema: z.object({ inputs: z.array(wiring) }),
  reply: z.object({ backup: z.string().optional().describe("The copy's path on the agent's host.") }),
});

export const MAKE_SOUND = command({
  channel: "make-sound",
  owner: "twin",
  description: "Makes a sound in the simulated room.",
  schema: z.object({
    kind: identifier.describe("`clap`, `whistle`, `speech`, `ada`, `footstep`, or one of the twin's `recordings`."),
    x_m: metres,
    y_m: metres,
    z_m: metres.optional().describe("Default: 1.2."),
  }),
  reply: z.object({}),
});

const AUDIO_FAULTS = ["dead", "clipping", "stalled", "zeros", "none"] as const;
export type AudioFault = typeof AUDIO_FAULTS[number];

export const AUDIO_FAULT = command({
  channel: "audio-fault",
  owner: "twin",
  description: "Breaks or mends a simulated sound card, or one of its channels.",
  schema: z.object({
    input: identifier,
    channel: channel.optional().describe("For `dead` and `clipping`. Default: all."),
    fault: z.enum(AUDIO_FAULTS).describe("A card that has `stalled`, or sends `zeros`, does so until it is reopened."),
  }),
  reply: z.object({}),
});
