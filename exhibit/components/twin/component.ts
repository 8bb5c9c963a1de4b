import { DEVICES } from "../../../mqtt/topics/twin.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../twin/agent.ts")).twinAgent,
  topics: [DEVICES],
});
