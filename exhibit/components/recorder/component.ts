import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../recording/agent.ts")).recorderAgent,
  checks: () => import("./checks.ts"),
  alerts: [
    {
      id: "cannot-record",
      raisedWhen: "The [recorder](recording.md#recording) cannot write. It tries again every 10 s",
      visitorsNotice: "Nothing",
      remedy: "Check that host's disk, or lower `quota_mb`",
    },
  ],
});
