import { NOTES } from "../../../mqtt/topics/music.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/music/agent.ts")).composerAgent,
  topics: [NOTES],
  console: {
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.tsx"),
  },
});
