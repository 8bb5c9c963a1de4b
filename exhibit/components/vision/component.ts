import { TEND_VISION, VISUAL_MAPS } from "../../../mqtt/topics/vision.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/robot/vision/agent.ts")).visionAgent,
  topics: [VISUAL_MAPS, TEND_VISION],
  console: {
    commands: [TEND_VISION],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
  },
  alerts: [
    {
      id: "patches",
      raisedWhen: "The stereo agent's stream cannot be read",
      visitorsNotice: "The visual maps stop growing",
      remedy: "Check `server_host` and the login",
    },
  ],
});
