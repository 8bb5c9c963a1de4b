import { ADD_NOTE, LOGBOOK, TEST_ALERT, UPTIME } from "../../../mqtt/topics/watch.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../operations/watch/agent.ts")).watchAgent,
  topics: [UPTIME, LOGBOOK, ADD_NOTE, TEST_ALERT],
  console: {
    commands: [ADD_NOTE, TEST_ALERT],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [
      import.meta.resolve("./page/health.css"),
      import.meta.resolve("./page/hosts.css"),
      import.meta.resolve("./page/records.css"),
    ],
  },
  alerts: [
    {
      id: "lost-host-HOST",
      raisedWhen: "Its supervisor and all its agents have been away for `missing_after`",
      visitorsNotice: "[Each agent's absence](#when-an-agent-is-away); nothing if a standby has taken over",
      remedy: "Check that PC's power and network cable, and that Innervate is running on it",
    },
    {
      id: "missing-AGENT",
      raisedWhen: "It has been away for `missing_after`, from a host that answers. `missing-host-HOST` is for a " +
        "supervisor alone",
      visitorsNotice: "[Its absence](#when-an-agent-is-away)",
      remedy: "Restart it from the Health page, and read its host's log. For a supervisor, restart the PC",
    },
    {
      id: "broker",
      raisedWhen: "The watch has been without the broker for `missing_after`. Only the webhook and the log book " +
        "hear of it at the time",
      visitorsNotice: "If no agent reaches it, tiles show only their reflexes and all else stops",
      remedy: "Check the broker's PC, and the network",
    },
    {
      id: "clock-offset",
      raisedWhen: "A host's clock is over ten minutes from the timekeeper's",
      visitorsNotice: "Nothing, unless the wrong one keeps the hours",
      remedy: "Set whichever is wrong",
    },
    {
      id: "webhook",
      raisedWhen: "Three calls in a row have failed",
      visitorsNotice: "Nothing",
      remedy: "Check the URL, and the way to it from the watch's PC",
    },
    {
      id: "ping",
      raisedWhen: "Three calls in a row have failed",
      visitorsNotice: "Nothing",
      remedy: "Check the URL, and the way to it from the watch's PC",
    },
  ],
});
