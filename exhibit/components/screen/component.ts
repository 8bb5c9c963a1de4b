import { component } from "../component.ts";

/** The big screen, which the console draws from the room's mood. */
export default component({
  console: {
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/screen.css")],
    scripts: { kiosk: import.meta.resolve("./page/kiosk.tsx") },
  },
});
