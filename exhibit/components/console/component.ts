import type { ConsoleConfig } from "../../site/console_config.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../console/agent.ts")).consoleAgent,
  serverNames: ({ host_names }: ConsoleConfig) => host_names,
});
