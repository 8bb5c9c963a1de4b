// What the room's behaviours tell each other, and what they ask of the floor, the music and the screen.
import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";
import { metres, share } from "./aiming.ts";

const PLACE = { x_m: metres, y_m: metres };
const visitor = z.int().nonnegative().describe("The visitor's id, as on `tracks`.");

export const EMOTIONS = ["joy", "sadness", "anger", "surprise"] as const;

const affect = z.object({
  arousal: share.describe("Follows the mode, over tens of seconds."),
  valence: share.describe("Follows H, over tens of seconds."),
  joy: share,
  sadness: share,
  anger: share,
  surprise: share,
});
export type Affect = z.infer<typeof affect>;

export const AFFECT = topic({
  channel: "affect",
  owner: "modes",
  kind: "stream",
  period_ms: 100,
  sole: true,
  description: "Mood and the four emotions, ten times a second.",
  schema: affect,
});

/** Those that the built-in behaviours cause. */
export const HAPPENINGS = [
  "flower",
  "step",
  "reward",
  "start",
  "bounce",
  "kick",
  "score",
  "drum",
  "shot",
  "shield",
  "hit",
  "out",
  "win",
] as const;

const happening = z.object({
  kind: identifier.describe(`Any name. The built-in ones are ${HAPPENINGS.map((each) => `\`${each}\``).join(", ")}.`),
  x_m: metres.optional().describe("With `y_m`. Absent if it belongs to the whole room."),
  y_m: metres.optional(),
  strength: share.optional().describe("Default: 1."),
  variant: z.int().min(0).max(127).optional().describe("Which drum, which team, or how far along. Default: 0."),
});
export type Happening = z.infer<typeof happening>;

export const HAPPENING = topic({
  channel: "happening",
  owner: "any",
  kind: "event",
  description: "Something that deserves a sound and a ripple on the screen.",
  schema: happening,
});

/** A painting that is not published again within this time is wiped. */
export const PAINT_LASTS_MS = 500;
export const DAB_BYTES = 6;

export const PAINT = topic<{ readonly dabs: Uint8Array }, "paint">({
  channel: "paint",
  owner: "any",
  kind: "stream",
  description: "What this agent lays over the floor's look. It replaces the sender's last, and lapses after 0.5 s.",
  binary: {
    version: 1,
    layout:
      "For each dab, from the bottom up: a tile's index (uint16), then red, green, blue and opacity (uint8 each).",
    fields: { dabs: "bytes" },
    size: ({ dabs }) => dabs.length,
    write: ({ dabs }, body) => new Uint8Array(body.buffer, body.byteOffset).set(dabs),
    read: ({ buffer, byteOffset, byteLength }) =>
      byteLength % DAB_BYTES === 0 ? { dabs: new Uint8Array(buffer, byteOffset, byteLength) } : undefined,
  },
});

const standing = z.object({
  visitor,
  compliance: share.describe("Rises with each probe that they follow. At 1 they are rewarded."),
  state: z.enum(["resting", "probed", "rewarded"]),
});
export type Compliance = z.infer<typeof standing>;

export const COMPLIANCE = topic({
  channel: "compliance",
  owner: "identify",
  kind: "stream",
  description: "The visitors who have been tested, five times a second in Explore and Group.",
  schema: z.object({ visitors: z.array(standing) }),
});

const portrait = z.object({
  visitor,
  bearing_rad: z.number().min(-7).max(7)
    .describe("From the floor's middle to where on the wall they are heading, anticlockwise from the x axis."),
  path: z.array(z.tuple([metres, metres])).max(200).describe("Where they have been, oldest first."),
  gazer: z.object({ agent: identifier, name: identifier }).optional().describe("That has live video of them."),
  picture: z.object({ agent: identifier, url: z.string().max(400) }).optional()
    .describe("A gazers agent, and its answer to `snapshot`."),
});
export type Portrait = z.infer<typeof portrait>;

export const PORTRAITS = topic({
  channel: "portraits",
  owner: "attention",
  kind: "stream",
  description: "The rewarded visitors, for the big screen, five times a second while there are any.",
  schema: z.object({ portraits: z.array(portrait).max(100) }),
});

export const CUES = [
  "red-flash",
  "green-flash",
  "blue-flash",
  "white-flash",
  "red-bullet",
  "green-bullet",
  "blue-bullet",
  "white-bullet",
] as const;
export type Cue = typeof CUES[number];
export const CROWDEDNESS_LEVELS = 4;

const crowdedness = z.int().min(0).max(CROWDEDNESS_LEVELS - 1);
const synapses = z.array(z.array(z.number()).length(CUES.length)).length(CROWDEDNESS_LEVELS);

const grouping = z.object({
  goal: z.object(PLACE),
  crowdedness: crowdedness.describe("From 0, for the fewest visitors."),
  cue: z.enum(CUES).optional().describe("That is being shown."),
  chosen_by: z.enum(["reflex", "memory", "exploration"]).optional(),
  error: z.number().min(-1).max(1).optional().describe("The ranger's verdict on the last cue. Above 0, it worked."),
  appetitive: synapses.describe(`DAC's weights: for each crowdedness, one for each of ${CUES.join(", ")}.`),
  aversive: synapses,
});
export type Grouping = z.infer<typeof grouping>;

export const GROUPING = topic({
  channel: "grouping",
  owner: "group",
  kind: "state",
  description: "Where visitors are being led, by which cue, and what has been learnt.",
  schema: grouping,
});

export const STEER_GROUP = command({
  channel: "steer-group",
  owner: "group",
  description: "Moves the goal, which outlasts a restart, or forgets what has been learnt.",
  schema: z.object({
    goal: z.object(PLACE).nullable().optional().describe("`null` puts it back where the site file has it."),
    forget: z.boolean().optional().describe("Sets the weights to zero, after keeping a dated copy."),
  }),
  reply: z.object({}),
});

/** The built-in ones. */
export const GAMES = ["football", "pong", "boogie", "gunfight"] as const;

const match = z.object({
  game: identifier,
  phase: z.enum(["ready", "on", "over"]),
  scores: z.array(z.object({
    name: z.string().max(40),
    score: z.int().describe("Kicks, goals, beats, or lives left."),
    colour: z.array(z.int().min(0).max(255)).length(3),
  })).max(100),
  winner: z.string().max(40).optional().describe("By name, once it is over, unless it was a draw."),
});
export type Match = z.infer<typeof match>;

export const GAME = topic({
  channel: "game",
  owner: "play",
  kind: "state",
  description: "The game that is being played.",
  schema: z.object({
    match: match.optional().describe("Absent outside Play, and while no game suits the head count."),
    chosen: identifier.optional().describe("The game that an operator has chosen."),
    games: z.array(z.object({ name: identifier, about: z.string().max(300) })).max(60).describe(
      "All that can be chosen.",
    ),
  }),
});

export const CHOOSE_GAME = command({
  channel: "choose-game",
  owner: "play",
  description: "Plays this game whenever the mode is Play, until told otherwise or the agent restarts.",
  schema: z.object({ game: identifier.nullable().describe("`null` goes by the head count again.") }),
  reply: z.object({}),
});
