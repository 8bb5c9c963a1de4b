import type { AgentKind } from "../../mqtt/agent.ts";
import type { HostContext } from "../site/site.ts";
import { type ConsoleConfig, consoleConfig } from "./config.ts";

export const consoleAgent: AgentKind<ConsoleConfig, HostContext> = {
  kind: "console",
  description: "Serves the operator's pages, the Brainarium and the big screen.",
  config: consoleConfig,

  async start(config, context) {
    // Every command loads this file for its schema, and only those that run the console should pay for the server.
    const { serveConsole } = await context.clock.waitFor(import("./server.ts"));
    await serveConsole(config, context);
  },
};
