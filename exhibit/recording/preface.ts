import { z } from "zod";
import { InputError, newerVersion } from "../../core/errors.ts";
import { MAX_TILES } from "../../core/floor_plan.ts";
import { jsonIn, TO_FIRST_FAULT } from "../../core/json.ts";
import { DOOR_USES } from "../../core/space.ts";
import { identifier } from "../../mqtt/topic.ts";

export const METADATA = "innervate";
const VERSION = 2;
/** No recording has a later time than this, which is in the year 2223. */
export const LAST_MS = 8e12;

const texts = z.array(z.string());
const metres = z.number().min(-1e6).max(1e6);

const point = z.object({ x_m: metres, y_m: metres });
const MAX_PLACES = 1000;
const outline = z.array(point).min(3).max(MAX_PLACES);

const about = z.object({
  site: identifier,
  /** Empty if the description was lost, and this one stands in for it. */
  release: z.string(),
  /** When the recording began, in site time. */
  start_ms: z.number().min(0).max(LAST_MS),
  time_zone: z.string().refine(isZone),
  /** Only a rehearsal has one. */
  seed: z.number().optional(),
  set: texts,
  topics: texts.optional(),
  without: texts.optional(),
  /** Absent in a recording from before spaces had more than a floor. */
  space: z.object({
    outline: outline.optional(),
    doors: z.array(point.extend({ name: identifier, width_m: metres, use: z.enum(DOOR_USES) })).max(MAX_PLACES),
    zones: z.array(z.object({ name: identifier, outline })).max(MAX_PLACES),
  }).optional(),
  /** The space's cells, which are its tiles if it has any. */
  floor: z.object({
    shape: z.enum(["hexagon", "square"]),
    pitch_m: z.number().min(1e-3),
    angle_rad: z.number(),
    entrance: z.int(),
    exit: z.int(),
    tiles: z.array(z.object({ name: z.string(), x_m: metres, y_m: metres })).min(1).max(MAX_TILES),
  }).optional(),
});

/** What a recording says of itself. */
export type About = z.infer<typeof about>;

/** All that comes before a recording's messages. */
export interface Preface {
  readonly about: About;
  readonly attachments: ReadonlyMap<string, Uint8Array>;
}

function isZone(name: string): boolean {
  try {
    return Boolean(Temporal.Now.zonedDateTimeISO(name));
  } catch {
    return false;
  }
}

/** Each value is JSON. */
export function metadataOf(about: About): Map<string, string> {
  const given = Object.entries({ version: VERSION, ...about }).filter(([, value]) => value !== undefined);
  return new Map(given.map(([key, value]) => [key, JSON.stringify(value)]));
}

/** Undefined if the description is damaged. */
export function aboutFrom(file: string, metadata: ReadonlyMap<string, string>): About | undefined {
  const version = Number(metadata.get("version"));
  if (version > VERSION) throw new InputError({ file, message: newerVersion(version, VERSION) });
  return about.safeParse(valuesIn(metadata), TO_FIRST_FAULT).data;
}

/** Stands in for a description that is damaged or lost, given the topic and the time of the file's first message. */
export function salvagedAbout(
  metadata: ReadonlyMap<string, string> | undefined,
  topic: string,
  start_ms: number,
): About | undefined {
  const site = /^innervate\/([^/]+)|^homie\/5\/(.+?)--/.exec(topic)?.slice(1).find(Boolean);
  const sound = Object.entries(valuesIn(metadata ?? new Map()))
    .filter(([key, value]) => about.shape[key as keyof About].safeParse(value, TO_FIRST_FAULT).success);
  const salvaged = { start_ms, time_zone: "UTC", set: [], ...Object.fromEntries(sound), site, release: "" };
  return about.safeParse(salvaged, TO_FIRST_FAULT).data;
}

function valuesIn(metadata: ReadonlyMap<string, string>): Record<string, unknown> {
  const keys = Object.keys(about.shape).filter((key) => metadata.has(key));
  return Object.fromEntries(keys.map((key) => [key, jsonIn(metadata.get(key)!) ?? null]));
}
