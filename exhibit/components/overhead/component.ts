import { SIGHTING } from "../../../mqtt/topics/trials.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/overhead/agent.ts")).overheadAgent,
  topics: [SIGHTING],
  twin: { load: async () => (await import("./twin/cameras.ts")).simulateOverheadCameras },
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
    {
      id: "unseen",
      raisedWhen: "For 5 s the overhead camera has seen no two discs",
      visitorsNotice: "The trials wait",
      remedy: "Check the light, and `discs` in the site file",
    },
  ],
});
