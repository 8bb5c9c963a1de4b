import { z } from "zod";
import { LESSON, POINTING, SAY, TEACH, teaching } from "../../../mqtt/topics/bridge.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/pointer/agent.ts")).pointerAgent,
  topics: [POINTING, LESSON, TEACH],
  twin: {
    keys: {
      teacher: z.strictObject({
        left: teaching.shape.left.default("red"),
        rewards: teaching.shape.rewards.default(false),
      }).prefault({}).describe("Who holds up cards to a `pointer`."),
    },
    asks: [SAY],
    load: async () => (await import("./twin.ts")).simulateTeacher,
  },
  console: {
    commands: [TEACH],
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
