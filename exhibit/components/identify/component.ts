import { COMPLIANCE } from "../../../mqtt/topics/mind.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/identify/agent.ts")).identifyAgent,
  topics: [COMPLIANCE],
  console: {
    server: () => import("./console.ts"),
  },
});
