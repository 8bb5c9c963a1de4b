import { z } from "zod";
import { describeProblem, InputError } from "../../core/errors.ts";
import { identifier } from "../../mqtt/topic.ts";
import type { Geometry } from "../../mqtt/topics/aiming.ts";
import { UNIVERSE_SLOTS } from "../../mqtt/topics/lights.ts";
import { centred, type Mount, nominalGeometry } from "../aiming/mount.ts";
import { chooseMode, type FixtureMode, type Profile, type Use } from "./fixtures/profile.ts";
import { readProfile } from "./fixtures/read.ts";

/** What a fixture is, and where its channels lie. */
export interface PatchConfig {
  readonly fixture: string;
  readonly mode?: string;
  readonly universe: string;
  readonly address: number;
}

export interface TravelConfig {
  readonly pan_range_deg?: number;
  readonly tilt_range_deg?: number;
}

export const PATCH_KEYS = {
  fixture: z.string().min(1).describe("A built-in profile, or a fixture file."),
  mode: z.union([z.string(), z.int()]).transform(String).optional().describe("Needed if the fixture has several."),
  universe: identifier.describe("The name of its universe."),
  address: z.int().min(1).max(UNIVERSE_SLOTS).describe("The DMX address of its first channel."),
};

export const TRAVEL_KEYS = {
  pan_range_deg: z.number().min(10).max(1000).optional().describe("Default: what the profile says."),
  tilt_range_deg: z.number().min(10).max(1000).optional(),
};

/** A fixture's entry in the site file cannot be used, because of this key of it. */
export class PatchError extends InputError {
  constructor(readonly key: string, message: string) {
    super(message);
  }
}

export interface Personality {
  /** For people: maker, name and mode. */
  readonly model: string;
  readonly mode: FixtureMode;
}

/** Reads each of a site's fixture files once. */
export class FixtureShelf {
  readonly #profiles = new Map<string, Promise<Profile>>();

  constructor(private readonly folder: string) {}

  /** A mode that cannot be darkened is refused as a light, but will do as a yoke that carries a camera. */
  async personality({ fixture, mode: name }: PatchConfig, use: Use = "light"): Promise<Personality> {
    if (!this.#profiles.has(fixture)) this.#profiles.set(fixture, readProfile(fixture, this.folder));
    let key = "fixture";
    try {
      const profile = await this.#profiles.get(fixture)!;
      key = "mode";
      const mode = chooseMode(profile, name, use);
      const which = /^\d+$/.test(mode.name) ? `mode ${mode.name}` : mode.name;
      return { mode, model: `${profile.maker} ${profile.name}${profile.modes.length > 1 ? `, ${which}` : ""}` };
    } catch (error) {
      throw error instanceof InputError ? new PatchError(key, error.problems.map(describeProblem).join("; ")) : error;
    }
  }
}

/** The geometry of a DMX head as it was planned. Throws a `PatchError` if the fixture cannot be aimed. */
export function plannedGeometry({ model, mode }: Personality, travel: TravelConfig, mount: Mount): Geometry {
  if (mode.mirror) throw new PatchError("fixture", `${model} moves a mirror, and only a moving head can be aimed`);
  const [pan_deg, tilt_deg] = (["pan", "tilt"] as const).map((axis) => {
    if (mode[axis] === undefined) throw new PatchError("fixture", `${model} has no ${axis}, so it cannot be aimed`);
    const range_deg = travel[`${axis}_range_deg`] ?? mode[axis].range_deg;
    if (range_deg) return centred(range_deg);
    throw new PatchError("fixture", `its profile gives no range of ${axis}; add ${axis}_range_deg from the manual`);
  });
  return nominalGeometry(mount, { pan_deg, tilt_deg });
}
