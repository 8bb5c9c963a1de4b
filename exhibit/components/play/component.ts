import { CHOOSE_GAME, GAME } from "../../../mqtt/topics/mind.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/play/agent.ts")).playAgent,
  topics: [GAME, CHOOSE_GAME],
  console: {
    commands: [CHOOSE_GAME],
    server: () => import("./console.ts"),
  },
});
