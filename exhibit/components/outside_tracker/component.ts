import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/outside_tracker/agent.ts")).outsideTrackerAgent,
  twin: { load: async () => (await import("./twin.ts")).simulateOutsideTrackers },
  checks: () => import("./checks.ts"),
  alerts: [
    {
      id: "tracker-quiet",
      raisedWhen: "The [outside tracker](outside-trackers.md) has sent nothing of its format for `quiet_after`",
      visitorsNotice: "The room follows nobody",
      remedy: "Check that it runs and where it sends to. The alert says if something came and was dropped",
    },
  ],
});
