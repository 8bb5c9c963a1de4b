import { COLOURS } from "../../../mqtt/topics/floor.ts";
import { PAINT } from "../../../mqtt/topics/mind.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/effects/agent.ts")).effectsAgent,
  topics: [COLOURS, PAINT],
  console: {
    server: () => import("./console.ts"),
  },
});
