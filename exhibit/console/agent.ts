import { z } from "zod";
import { portNumber } from "../../core/listen.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { checkListener, LISTENER_KEYS } from "../site/login.ts";
import type { HostContext, Login } from "../site/site.ts";

export interface ConsoleConfig extends Login {
  readonly port: number;
  readonly listen: string;
}

export const consoleAgent: AgentKind<ConsoleConfig, HostContext> = {
  kind: "console",
  description: "Serves the operator's pages.",
  config: () =>
    z.strictObject({ port: portNumber.default(8080).describe("0 takes any free port."), ...LISTENER_KEYS })
      .superRefine(checkListener),

  async start(config, context) {
    // Every command loads this file for its schema, and only those that run the console should pay for the server.
    const { serveConsole } = await context.clock.waitFor(import("./server.ts"));
    await serveConsole(config, context);
  },
};
