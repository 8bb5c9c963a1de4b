import { TRACKS } from "../../../mqtt/topics/room.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/tracking/agent.ts")).trackerAgent,
  topics: [TRACKS],
  checks: () => import("./checks.ts"),
  console: {
    server: () => import("./console.ts"),
  },
});
