import type { AgentKind } from "../../mqtt/agent.ts";
import { declared, OFFERED } from "../components/catalogue.ts";
import { type ConsoleConfig, consoleConfig } from "../site/console_config.ts";
import type { HostContext } from "../site/site.ts";
import { bundlerPath } from "./bundle.ts";

export const consoleAgent: AgentKind<ConsoleConfig, HostContext> = {
  kind: "console",
  description: "Serves the operator's pages, the Brainarium and the big screen.",
  absence: "The big screen and the Brainarium stand still.",
  needsWholeSite: true,
  asks: ({ read_only }) => read_only ? [] : OFFERED,
  needs: (_config, site) => ({
    network: true,
    programs: [bundlerPath()],
    secrets: declared("console").flatMap(({ secrets }) => secrets?.(site) ?? []),
  }),
  config: consoleConfig,

  async start(config, context) {
    // Every command loads this file for its schema, and only those that run the console should pay for the server.
    const { serveConsole } = await context.clock.waitFor(import("./server.ts"));
    await serveConsole(config, context);
  },
};
