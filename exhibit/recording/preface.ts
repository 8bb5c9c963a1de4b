import { z } from "zod";
import { InputError, newerVersion } from "../../core/errors.ts";
import { MAX_TILES } from "../../core/floor_plan.ts";
import { jsonIn, TO_FIRST_FAULT } from "../../core/json.ts";
import { identifier } from "../../mqtt/topic.ts";

export const METADATA = "innervate";
const VERSION = 1;

const texts = z.array(z.string());
const metres = z.number().min(-1e6).max(1e6);

const about = z.object({
  site: identifier,
  release: z.string(),
  /** In site time. */
  start_ms: z.number().min(0).max(8e12),
  time_zone: z.string().refine(isZone),
  /** Only a rehearsal has one. */
  seed: z.number().optional(),
  set: texts,
  topics: texts.optional(),
  without: texts.optional(),
  floor: z.object({
    ...{ shape: z.enum(["hexagon", "square"]), pitch_m: z.number().min(1e-3), angle_rad: z.number() },
    ...{ entrance: z.int(), exit: z.int() },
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

export function aboutFrom(file: string, metadata: ReadonlyMap<string, string> | undefined): About {
  if (!metadata) throw new InputError({ file, message: "is not a recording of Innervate's, or has lost its start" });
  const version = Number(metadata.get("version"));
  if (version > VERSION) throw new InputError({ file, message: newerVersion(version, VERSION) });
  const written = Object.fromEntries(
    Object.keys(about.shape).filter((key) => metadata.has(key)).map((key) => [key, jsonIn(metadata.get(key)!) ?? null]),
  );
  const { data } = about.safeParse(written, TO_FIRST_FAULT);
  if (data) return data;
  throw new InputError({ file, message: "has a damaged description of its site" });
}
