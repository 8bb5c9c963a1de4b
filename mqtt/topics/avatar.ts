import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

/** The rays' bearings, from 90° right to 90° left. */
export const RAYS_RAD: readonly number[] = Array.from({ length: 19 }, (_, i) => (i - 9) * Math.PI / 18);
export const RAY_M = 20;
/** Flat out: 440 Unreal units a second, at 2 cm each. */
export const RUNNING_M_S = 8.8;

const bearing = z.number().min(-Math.PI).max(Math.PI);
const sighting = z.object({ bearing_rad: bearing, distance_m: z.number().min(0) });

export const PERCEPT = topic({
  channel: "percept",
  owner: "avatar",
  kind: "stream",
  description: "What a living avatar senses, about 20 times a second. Bearings are anticlockwise from where it looks.",
  schema: z.object({
    heading_rad: bearing.describe("Where it looks, anticlockwise from the map's x."),
    motion_rad: bearing.optional().describe("The bearing that it moves on, unless it is still."),
    speed_m_s: z.number().min(0).describe("The speed along the ground."),
    firing: z.boolean(),
    jumping: z.boolean(),
    health: z.number().min(0).describe("1 is full. Some items take it higher."),
    ranges_m: z.array(z.number().min(0).max(RAY_M)).length(RAYS_RAD.length).readonly()
      .describe("To the wall along each ray, from 90° right to 90° left. 20 if there is none."),
    enemy: sighting.optional().describe("The nearest in sight."),
    vial: sighting.optional().describe("The nearest item in sight that heals."),
    item: sighting.optional().describe("The nearest other one."),
  }),
});
export type Percept = Payload<typeof PERCEPT>;

export const INTENT = topic({
  channel: "intent",
  owner: "any",
  kind: "stream",
  description: "What an avatar should do. It stops and holds its fire when this has not come for 0.5 s.",
  schema: z.object({
    avatar: identifier.describe("Its agent."),
    turn_rad: bearing.describe("How far to turn now, anticlockwise from where it looks."),
    motion_rad: bearing.optional().describe("The bearing to run on. Without one it stands."),
    firing: z.boolean(),
    jumping: z.boolean(),
    looking: z.enum(["enemy", "vial", "item"]).optional().describe("What it attends to, for error correction."),
  }),
});
export type Intent = Payload<typeof INTENT>;

const NAME_RULE = "must be 1 to 32 Latin letters, digits or signs, without braces or a space at either end";
/** What GameBots can carry: it has no escapes, and one byte for each character. */
export const playerName: z.ZodString = z.string({ error: NAME_RULE })
  .regex(/^(?! )[ -z|~¡-ÿ]{1,32}(?<! )$/, NAME_RULE);

const place = { x_m: z.number(), y_m: z.number() };
const pose = { ...place, heading_rad: z.number().describe("Anticlockwise from x.") };
const ITEM_KINDS = ["health", "weapon", "ammunition", "other"] as const;
export type ItemKind = typeof ITEM_KINDS[number];
const item = z.object({ ...place, kind: z.enum(ITEM_KINDS) });
const player = z.object({ name: z.string(), ...pose, firing: z.boolean() });

const AVATAR_STATUSES = ["connecting", "waiting", "alive", "dead", "paused"] as const;
export type AvatarStatus = typeof AVATAR_STATUSES[number];

export const SCENE = topic({
  channel: "scene",
  owner: "avatar",
  kind: "stream",
  description: "How an avatar or an observed player stands and what it sees, 10 times a second. y is left of x.",
  schema: z.object({
    status: z.enum(AVATAR_STATUSES).describe("An observer is `waiting` while its player is not in the game."),
    fault: z.string().optional().describe("Why it is not in the game."),
    observer: z.boolean(),
    correction: z.boolean(),
    piloted: z.boolean().describe("`pilot` has it."),
    self: z.object({
      ...player.shape,
      health: z.number().describe("100 is full."),
      weapon: z.string(),
      ammunition: z.number(),
      weapons: z.array(z.string()).describe("All that it carries."),
      ranges_m: z.array(z.number()).readonly().describe("As in `percept`. An observer has none."),
    }).optional().describe("While it lives."),
    players: z.array(player),
    items: z.array(item),
  }),
});
export type Scene = Payload<typeof SCENE>;

const measures = z.object({
  player: z.string(),
  level: z.string().describe("The map's name."),
  played_s: z.number().describe("In the game, alive or dead, since it joined this map or `tally` restarted."),
  exploration: z.number().describe("The exploration factor of Fountas (2011), equation 5.1, from 0 to 1."),
  visited: z.int().describe("Navigation points that it has been nearest to."),
  points: z.int().describe("All of the map's."),
  mean_health: z.number().describe("While alive. 100 is full."),
  mean_speed_m_s: z.number().describe("Along the ground while alive, by the game's clock."),
  shooting_s: z.number(),
  jumps: z.int(),
  items: z.int().describe("Taken."),
  kills: z.int(),
  deaths: z.int(),
  stuck_share: z.number().describe(
    "The share of its living time in which it was less than 1 m from where it had been 3 s before.",
  ),
});
export type Measures = z.infer<typeof measures>;

export const MEASURES = topic({
  channel: "measures",
  owner: "avatar",
  kind: "state",
  description: "How an avatar or an observed player has played, each second.",
  schema: measures,
});

const chart = z.object({
  walls: z.array(z.tuple([z.number(), z.number()])).describe("x and y in metres of where rays have hit, to 0.25 m."),
  points: z.array(z.object({ ...place, visited: z.boolean() })).describe("The navigation points."),
  items: z.array(item).describe("Where it has seen any."),
  path: z.array(z.array(z.tuple([z.number(), z.number(), z.number()])))
    .describe("For each life: `played_s`, x and y at every 1.5 m."),
});
export type Chart = z.infer<typeof chart>;

export const CHART = topic({
  channel: "chart",
  owner: "avatar",
  kind: "state",
  description: "The map as an avatar has seen it, with the last 3,000 points of its path, every 5 s.",
  schema: chart,
});

export const TALLY = command({
  channel: "tally",
  owner: "avatar",
  description: "Asks for the measures and the chart as they are now, with up to 20,000 points of the path.",
  schema: z.object({ restart: z.boolean().optional().describe("Then starts the measures and the path afresh.") }),
  reply: z.object({ measures, chart }),
});

const lines = z.array(z.string()).readonly();

export const DIALOGUE = topic({
  channel: "dialogue",
  owner: "avatar",
  kind: "stream",
  description: "The latest GameBots lines, each second. A password is left out.",
  schema: z.object({
    batch: lines.describe("The last synchronous batch."),
    events: lines.describe("Asynchronous messages other than `UPD`, oldest first."),
    commands: lines,
  }),
});
export type Dialogue = Payload<typeof DIALOGUE>;

export const PILOT = command({
  channel: "pilot",
  owner: "avatar",
  description: "Takes an avatar from its brain for a moment. Repeat it to go on.",
  schema: z.object({
    turn_rad: bearing.default(0).describe("As in `intent`, and made once."),
    motion_rad: bearing.optional(),
    firing: z.boolean().default(false),
    jumping: z.boolean().default(false),
    for_s: z.number().min(0).max(10),
  }),
  reply: z.object({}),
});

export const CORRECT = command({
  channel: "correct",
  owner: "avatar",
  description: "Switches the error correction of aim, elevation and weapon, until the agent restarts.",
  schema: z.object({ on: z.boolean() }),
  reply: z.object({}),
});

export const VENUE = topic({
  channel: "venue",
  owner: "twin",
  kind: "state",
  isOptional: true,
  description: "The simulated game's map, and where it can be joined. For the console, not agents.",
  schema: z.object({
    map: z.string(),
    cell_m: z.number(),
    rows: z.array(z.string()).describe("From the top, centred on the origin: `#` is wall, `=` a step and `.` floor."),
    ports: z.object({ bots: z.int(), observers: z.int() }).optional().describe("On loopback, in real time only."),
  }),
});
export type Venue = Payload<typeof VENUE>;

export const PLAY_GAME = command({
  channel: "play-game",
  owner: "twin",
  description: "Plays in the simulated game as a person. The player stops 0.5 s after the last, and leaves after 10 s.",
  schema: z.object({
    name: playerName,
    run_rad: bearing.optional().describe("Anticlockwise from the map's x. Without one it stands."),
    aim_rad: bearing.optional().describe("Where it aims, anticlockwise from the map's x."),
    fire: z.enum(["primary", "alternate"]).optional(),
    jump: z.boolean().optional(),
    leave: z.boolean().optional(),
  }),
  reply: z.object({}),
});

export const GUESTS = topic({
  channel: "guests",
  owner: "twin",
  kind: "stream",
  description: "What each person in the simulated game sees, while there is one.",
  schema: z.object({
    guests: z.array(z.object({
      ...player.shape,
      health: z.number().describe("0 while dead."),
      weapon: z.string(),
      ammunition: z.number(),
      players: z.array(player),
      items: z.array(item),
    })),
    scores: z.array(z.object({ name: z.string(), kills: z.int(), deaths: z.int() })),
  }),
});
export type Guests = Payload<typeof GUESTS>;

export const PICKUPS = ["vial", "health", "shield", "shock", "link", "minigun", "flak", "ammunition"] as const;
export type Pickup = typeof PICKUPS[number];

export const REFEREE = command({
  channel: "referee",
  owner: "twin",
  description: "Stages a situation in the simulated game, and asks how everything in it really stands.",
  schema: z.object({
    players: z.record(
      z.string(),
      z.object({
        place: z.object(pose).optional().describe("It is put there at rest, and revived if it is dead."),
        health: z.int().min(0).max(199).optional().describe("0 kills it."),
        frozen: z.boolean().optional().describe("It neither moves, turns nor fires."),
      }),
    ).optional().describe("The players, by name."),
    remove: z.union([z.literal("all"), z.array(z.string())]).optional().describe("Items, by id, for good."),
    add: z.array(z.object({ pickup: z.enum(PICKUPS), ...place })).max(100).optional()
      .describe("Items that do not come back once taken. `ammunition` is for the first rifle."),
  }),
  reply: z.object({
    players: z.array(z.object({
      ...player.shape,
      z_m: z.number().describe("The height of its feet."),
      health: z.number(),
      weapon: z.string(),
      kills: z.int(),
      deaths: z.int(),
    })),
    items: z.array(z.object({ id: z.string(), pickup: z.enum(PICKUPS), ...place })).describe("Those there now."),
  }),
});
