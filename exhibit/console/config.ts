import { z } from "zod";
import { portNumber } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../core/login.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";

export interface ConsoleConfig extends Login {
  readonly port: number;
  readonly listen: string;
}

export function consoleConfig(): ConfigSchema<ConsoleConfig> {
  return z.strictObject({ port: portNumber.default(8080).describe("0 takes any free port."), ...LISTENER_KEYS })
    .superRefine(checkListener);
}
