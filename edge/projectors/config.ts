import { z } from "zod";
import { type SecretSource, secretSource } from "../../core/secret.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { MAX_PROJECTORS } from "../../mqtt/topics/projectors.ts";
import { type LinkAddress, linkAddress } from "../link/address.ts";
import { inputCode } from "./codec.ts";

export interface ProjectorConfig {
  readonly link: LinkAddress;
  readonly password?: SecretSource;
  readonly login: "auto" | "md5" | "sha256";
  readonly input?: string;
  readonly lamp_life_h?: number;
}

export interface ProjectorsConfig {
  readonly projectors: Readonly<Record<string, ProjectorConfig>>;
}

const INPUT_RULE = "must be rgb, video, digital, storage or network and a number from 1 to 9, such as digital-1";

export function projectorsConfig(): ConfigSchema<ProjectorsConfig> {
  const projector = z.strictObject({
    link: linkAddress.refine(({ scheme }) => scheme === "tcp" || scheme === "twin", "must be tcp:HOST:4352 or twin")
      .describe("`tcp:HOST:4352` or `twin`."),
    password: secretSource.optional().describe("Its PJLink password: `{ file: PATH }` or `{ env: VARIABLE }`."),
    login: z.enum(["auto", "md5", "sha256"]).default("auto").describe("`auto` tries SHA-256 first."),
    input: z.string({ error: INPUT_RULE }).refine((name) => inputCode(name) !== undefined, INPUT_RULE).optional()
      .describe("Kept selected while it is on, such as `digital-1` for the first HDMI socket."),
    lamp_life_h: z.int().min(1).max(99_999).optional().describe("An alert comes when a lamp has burned this long."),
  });
  return z.strictObject({
    projectors: z.record(identifier, projector).describe("The projectors, by name.").refine(
      (all) => Object.keys(all).length > 0 && Object.keys(all).length <= MAX_PROJECTORS,
      `must list from 1 to ${MAX_PROJECTORS} projectors`,
    ),
  });
}

/** The same config with every link replaced by the twin, and with no need of the secrets. */
export function withTwinLinks({ projectors }: ProjectorsConfig): ProjectorsConfig {
  const simulated = Object.entries(projectors)
    .map(([name, projector]) => [name, { ...projector, link: { scheme: "twin" }, password: undefined }]);
  return { projectors: Object.fromEntries(simulated) };
}
