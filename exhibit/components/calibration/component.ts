import { STEER, WIZARD } from "../../../mqtt/topics/wizard.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("./agent.ts")).calibrationAgent,
  topics: [WIZARD, STEER],
  console: {
    commands: [STEER],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/calibrate.css"), import.meta.resolve("./page/pad.css")],
  },
});
