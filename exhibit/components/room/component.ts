import { component } from "../component.ts";

/** The Room page, which draws what many agents know on one plan. */
export default component({
  console: {
    browser: import.meta.resolve("./page/part.ts"),
    styles: [
      import.meta.resolve("./page/floor.css"),
      import.meta.resolve("./page/readings.css"),
      import.meta.resolve("./page/game.css"),
    ],
  },
});
