import { CONDUCT, PROGRESS, TRIAL } from "../../../mqtt/topics/trials.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/robot/hybrid/agent.ts")).trialsAgent,
  topics: [TRIAL, PROGRESS, CONDUCT],
  console: {
    commands: [CONDUCT],
    server: () => import("./console.ts"),
  },
  alerts: [
    {
      id: "run-paused",
      raisedWhen: "A trial cannot be saved, or the robot cannot get home",
      visitorsNotice: "The trials wait",
      remedy: "Mend that, and resume",
    },
  ],
});
