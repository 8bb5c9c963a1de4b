import { EYES, PATCHES } from "../../../mqtt/topics/vision.ts";
import { configsOf } from "../../site/site.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/stereo/agent.ts")).stereoAgent,
  topics: [PATCHES, EYES],
  // The vision agent says by which name it calls the server of the patches.
  serverNames: (_config, site) =>
    configsOf<{ server_host?: string }>(site, "vision").flatMap(({ server_host }) => server_host ?? []),
  twin: { load: async () => (await import("./twin.ts")).simulateStereoCameras },
  console: {
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "cameras",
      raisedWhen: "A robot's or an avatar's camera gives no pictures",
      visitorsNotice: "The visual maps stop growing",
      remedy: "Check the cameras and their cables",
    },
  ],
});
