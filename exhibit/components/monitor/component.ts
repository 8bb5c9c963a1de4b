import { component } from "../component.ts";

/** The Monitor page, which shows the broker's topics. */
export default component({
  console: {
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/monitor.css")],
  },
});
