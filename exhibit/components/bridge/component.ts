import { PLOTS, SAID, SAY, SWITCHBOARD } from "../../../mqtt/topics/bridge.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/bridge/agent.ts")).bridgeAgent,
  topics: [SAY, SAID, SWITCHBOARD, PLOTS],
  console: {
    commands: [SAY],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/bridge.css")],
  },
  alerts: [
    {
      id: "config",
      raisedWhen: "A bridge's config is wrong, or names what its network lacks. The last good one stays",
      visitorsNotice: "Nothing, or its strings do nothing",
      remedy: "Mend the line that it names",
    },
  ],
});
