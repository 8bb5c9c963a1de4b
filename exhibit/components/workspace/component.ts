import { PROBE_WORKSPACE, THOUGHT, WORKSPACE } from "../../../mqtt/topics/workspace.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/workspace/agent.ts")).workspaceAgent,
  topics: [WORKSPACE, THOUGHT, PROBE_WORKSPACE],
  console: {
    commands: [PROBE_WORKSPACE],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/workspace.css")],
  },
});
