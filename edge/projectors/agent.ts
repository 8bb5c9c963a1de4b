import { z } from "zod";
import type { AgentKind } from "../../mqtt/agent.ts";

export const projectorsAgent: AgentKind<object> = {
  kind: "projectors",
  description: "",
  config: () => z.strictObject({}),
  start() {},
};
