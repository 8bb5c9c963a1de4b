// A checkpoint names each of its parts, so it outlives a change in where they lie, and a model that gains a variable.
import { crc32 } from "node:zlib";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { asFloats, decodeArrays, encodeArrays } from "../array_file.ts";
import type { SpikeList } from "./backend.ts";
import type { Place } from "./kernel/value.ts";
import type { Plan } from "./network/plan.ts";

/** Noise is a function of the seed and the step, so the step is all the random state that there is. */
export interface Checkpoint {
  readonly step: number;
  readonly state: Float32Array;
  /** Those that may still be on their way. */
  readonly recent: SpikeList;
  /** The weights of each plastic projection, by its name. */
  readonly plastic: ReadonlyMap<string, Float32Array>;
}

const names = z.array(z.string());
const FORMAT = {
  magic: "INSC",
  version: 1,
  of: "a spiking network",
  fewestArrays: 2,
  header: z.object({ fingerprint: z.string(), step: z.int().nonnegative(), parts: names, plastic: names }),
};

/** Where each thing that changes in a run lies in the state. Coefficients do not, and come from the description. */
function partsOf({ populations, projections }: Plan): Map<string, readonly [start: number, end: number]> {
  const parts = new Map<string, [number, number]>();
  const add = (owner: string, places: Record<string, Place | undefined>, width: number): void => {
    for (const [key, place] of Object.entries(places)) {
      if (place) parts.set(`${owner} ${key}`, [place.at, place.at + width * (place.depth ?? 1)]);
    }
  };
  // What the description sets and a run can change is named after that setting, so that an edit of it takes effect.
  const setBy = (key: string, setting: unknown): string => `${key} from ${crc32(JSON.stringify(setting))}`;
  for (const { name, description, model, variables, injected, forced, pulse, stride } of populations) {
    const own = Object.entries(variables)
      .map(([key, place]) => [key in model.parameters ? setBy(key, description[key]) : key, place]);
    add(`population ${name}`, { ...Object.fromEntries(own), injected, forced, pulse }, stride);
  }
  for (const { name, description, source, span, shortTerm, stdp } of projections) {
    const owner = `projection ${name}`;
    add(owner, { ...shortTerm, pre: stdp?.pre, history: stdp?.history }, source.stride);
    if (stdp === undefined) continue;
    add(owner, { post: { at: stdp.postAt } }, span[1] - span[0]);
    add(owner, { [setBy("learning", description.stdp!.learning)]: { at: stdp.learningAt } }, 2);
  }
  return parts;
}

export function encodeCheckpoint(plan: Plan, { step, state, recent, plastic }: Checkpoint): Uint8Array {
  const parts = partsOf(plan);
  return encodeArrays(
    FORMAT,
    { fingerprint: plan.fingerprint, step, parts: [...parts.keys()], plastic: [...plastic.keys()] },
    [recent.counts, recent.neurons, ...parts.values().map((part) => state.subarray(...part)), ...plastic.values()],
  );
}

/** Writes the parts that the checkpoint has over `state`, and leaves the others as they are. */
export function decodeCheckpoint(plan: Plan, bytes: Uint8Array, state: Float32Array): Checkpoint {
  const { header, arrays: [counts, neurons, ...rest] } = decodeArrays(FORMAT, bytes);
  if (header.fingerprint !== plan.fingerprint) {
    throw new InputError("the checkpoint is of another network, or another seed");
  }
  const damaged = new InputError("the checkpoint is damaged");
  if (rest.length !== header.parts.length + header.plastic.length) throw damaged;
  const parts = partsOf(plan);
  header.parts.forEach((name, i) => {
    const part = parts.get(name);
    if (part && part[1] - part[0] !== rest[i].length) throw damaged;
    if (part) state.set(asFloats(rest[i]), part[0]);
  });
  const plastic = new Map(header.plastic.map((name, i) => [name, asFloats(rest[header.parts.length + i])]));
  return { step: header.step, state, recent: { counts, neurons }, plastic };
}
