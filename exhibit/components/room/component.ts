import { PRESS, PUBLIC } from "../../../mqtt/topics/twin.ts";
import { component } from "../component.ts";

/** The space: its simulated visitors, and the Room page, which draws what many agents know on one plan. */
export default component({
  topics: [PRESS, PUBLIC],
  twin: { load: async () => (await import("../../twin/room.ts")).simulateRoom },
  console: {
    commands: [PRESS],
    browser: import.meta.resolve("./page/part.ts"),
    styles: [
      import.meta.resolve("./page/floor.css"),
      import.meta.resolve("./page/readings.css"),
      import.meta.resolve("./page/game.css"),
    ],
  },
});
