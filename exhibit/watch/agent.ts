import { z } from "zod";
import type { AgentKind } from "../../mqtt/agent.ts";

export const watchAgent: AgentKind<object> = {
  kind: "watch",
  description: "",
  config: () => z.strictObject({}),
  start() {},
};
