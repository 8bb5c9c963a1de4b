import { z } from "zod";
import type { AgentKind } from "../../mqtt/agent.ts";

export const hoursAgent: AgentKind<object> = {
  kind: "hours",
  description: "",
  config: () => z.strictObject({}),
  start() {},
};
