import { z } from "zod";
import { identifier } from "../../mqtt/topic.ts";
import { agentKeys, siteKeys } from "./schema.ts";
import type { AnyKind } from "./site.ts";

export const SCHEMA_FILE = "site.schema.json";

/** What editors need to complete and explain a site file. `check` also knows rules that span several keys. */
export function siteJsonSchema(kinds: readonly AnyKind[]): object {
  const entry = (kind: AnyKind, named: z.ZodType): z.ZodType =>
    z.strictObject({ ...agentKeys, kind: named, ...kind.config({ name: "", folder: "", topics: [] }).shape })
      .describe(kind.description);
  const own = z.looseObject({ ...agentKeys, kind: z.string().regex(/\.m?[jt]s$/) }).describe(
    "From your own file.",
  );
  const anyAgent = z.union([...kinds.map((kind) => entry(kind, z.literal(kind.kind))), own]);
  // An agent that is named after its kind need not say its kind, or anything at all.
  const namedAfterKind = kinds.map((kind) =>
    [kind.kind, z.union([entry(kind, z.literal(kind.kind).optional()), anyAgent, z.null()]).optional()] as const
  );
  const agents = z.object(Object.fromEntries(namedAfterKind)).catchall(anyAgent)
    .meta({
      description: siteKeys.agents.description,
      propertyNames: z.toJSONSchema(identifier, { target: "openapi-3.0" }),
    });
  const site = z.strictObject({ ...siteKeys, agents }).meta({ title: "Innervate site" });
  return z.toJSONSchema(site, { io: "input", target: "draft-7", reused: "ref" });
}
