import { AFFECT, HAPPENING } from "../../../mqtt/topics/mind.ts";
import { GOALS, HOLD, INTERACTION, MODE, POPULATIONS } from "../../../mqtt/topics/room.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../brain/room/modes/agent.ts")).modesAgent,
  topics: [MODE, HOLD, GOALS, POPULATIONS, AFFECT, INTERACTION, HAPPENING],
  console: {
    commands: [HOLD],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/brainarium.css")],
  },
});
