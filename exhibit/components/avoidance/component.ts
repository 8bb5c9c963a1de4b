import { NERVES, TEND } from "../../../mqtt/topics/robot.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/robot/avoidance/agent.ts")).avoidanceAgent,
  topics: [NERVES, TEND],
  console: {
    commands: [TEND],
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "sensors",
      raisedWhen: "It has no sensor that looks ahead on one side",
      visitorsNotice: "It stands still",
      remedy: "Add one to its `build`",
    },
  ],
});
