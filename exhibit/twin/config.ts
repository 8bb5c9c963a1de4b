import { z } from "zod";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { declared } from "../components/catalogue.ts";
import type { GroupOptions } from "./crowd/guide.ts";

/** The world that all simulated devices share. Components add the keys of their own devices. */
export interface TwinConfig extends GroupOptions {
  readonly crowd?: string;
  readonly mounting_error: number;
  readonly reverberation_s: number;
  readonly noisiness: number;
  readonly recordings: Readonly<Record<string, readonly string[]>>;
  /** No site key: a rehearsal sets it when it leaves out the agents that have a stand-in. */
  readonly stand_in?: boolean;
}

export function twinConfig(): ConfigSchema<TwinConfig> {
  const share = z.number().min(0).max(1);
  return z.strictObject({
    crowd: z.string().min(1).optional().describe("A table of `t_s,id,x_m,y_m` to replay instead of guided groups."),
    group_size: z.int().min(0).max(10_000).default(25).describe("About how many come in together. 0 is nobody."),
    wheelchair_share: share.default(0.03).describe("The share of visitors who are in a wheelchair."),
    child_share: share.default(0.2).describe("The share of visitors who are children."),
    mounting_error: share.default(1)
      .describe("How badly heads are hung. At 1 they are up to 0.3 m and 10° out on each axis, and 5 % in travel."),
    reverberation_s: z.number().min(0.1).max(5).default(1).describe(
      "The time for a sound in the hall to fall by 60 dB.",
    ),
    noisiness: z.number().min(0).max(10).default(1).describe(
      "How often visitors clap, call and whistle. They always murmur, and their steps are always heard.",
    ),
    recordings: z.record(identifier, z.array(z.string().min(1)).min(1).max(100)).default({})
      .describe("WAV files to use for a kind of sound, such as `clap`, or for the `crowd`'s noise."),
    ...Object.fromEntries(declared("twin").flatMap(({ keys = {} }) => Object.entries(keys))) as Record<never, never>,
  });
}
