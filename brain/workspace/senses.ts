import { clamp } from "../../core/arithmetic.ts";
import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { type Percept, RAY_M, RAYS_RAD, RUNNING_M_S } from "../../mqtt/topics/avatar.ts";
import { angleOf } from "./circuit.ts";
import { namesOf, type Sense, SENSES, VECTOR_CELLS } from "./fields.ts";
import type { Stimuli } from "./workspace.ts";

/** Whatever is in sight has at least this proximity, which it falls to at this distance. */
const FARTHEST = { proximity: 0.4, distance_m: 60 };
/** A wall at arm's length still has a level, so that a boxed-in avatar has a way to want. */
const MIN_RANGE = 0.2;

/** The preprocessing of Fountas (2011), section 3.3. */
export function stimuliOf(percept: Percept): Stimuli {
  const proximity = (seen: Percept["enemy"]): number | undefined =>
    seen && 1 - (1 - FARTHEST.proximity) * clamp(seen.distance_m / FARTHEST.distance_m);
  return {
    "own-view": percept.heading_rad,
    "own-motion": percept.motion_rad,
    "own-firing": Number(percept.firing),
    "own-jumping": Number(percept.jumping),
    "velocity": percept.speed_m_s / RUNNING_M_S,
    "range": profileOf(percept.ranges_m.map((range_m) => MIN_RANGE + (1 - MIN_RANGE) * range_m / RAY_M)),
    "enemy-direction": percept.enemy?.bearing_rad,
    "enemy-proximity": proximity(percept.enemy),
    "vial-direction": percept.vial?.bearing_rad,
    "vial-proximity": proximity(percept.vial),
    "item-direction": percept.item?.bearing_rad,
    "item-proximity": proximity(percept.item),
    "health": percept.health,
  };
}

/** Stimuli that were set by hand. A level for the range is that of every ray. */
export function heldStimuli(held: Readonly<Record<string, number>>): Stimuli {
  return Object.fromEntries(
    Object.entries(held).map(([name, value]) => {
      if (!Object.hasOwn(SENSES, name)) {
        throw new InputError(`there is no sense ${quote(name)}${suggestion(name, namesOf(SENSES))}`);
      }
      const code = SENSES[name as Sense];
      if (code !== "direction" && value !== clamp(value)) {
        throw new InputError(`${name} must be from 0 to 1, not ${value}`);
      }
      return [name, code === "profile" ? profileOf(RAYS_RAD.map(() => value)) : value];
    }),
  );
}

/** Each cell between two rays takes from both. Those behind the avatar are silent. */
function profileOf(levels: readonly number[]): number[] {
  return Array.from({ length: VECTOR_CELLS }, (_, cell) => {
    const ray = (angleOf(cell, VECTOR_CELLS) - RAYS_RAD[0]) / (RAYS_RAD[1] - RAYS_RAD[0]);
    if (Math.abs(ray - clamp(ray, 0, levels.length - 1)) > 1e-6) return 0;
    const before = clamp(Math.floor(ray), 0, levels.length - 2);
    return levels[before] + (ray - before) * (levels[before + 1] - levels[before]);
  });
}
