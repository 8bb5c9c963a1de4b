import { z } from "zod";
import { portNumber } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../core/login.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";

export interface ConsoleConfig extends Login {
  readonly port: number;
  readonly listen: string;
  readonly read_only: boolean;
}

export function consoleConfig(): ConfigSchema<ConsoleConfig> {
  return z.strictObject({
    port: portNumber.default(8080).describe("0 takes any free port."),
    ...LISTENER_KEYS,
    read_only: z.boolean().default(false).describe(
      "Refuses every command and hides the operator's pages: for kiosks and the public.",
    ),
  }).superRefine(checkListener);
}
