import { GROUPING, STEER_GROUP } from "../../../mqtt/topics/mind.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/group/agent.ts")).groupAgent,
  topics: [GROUPING, STEER_GROUP],
  console: {
    commands: [STEER_GROUP],
    server: () => import("./console.ts"),
  },
});
