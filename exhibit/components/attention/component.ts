import { PORTRAITS } from "../../../mqtt/topics/mind.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/attention/agent.ts")).attentionAgent,
  topics: [PORTRAITS],
});
