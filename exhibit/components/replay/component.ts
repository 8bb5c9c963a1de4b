import { PLAYBACK, STEER_REPLAY } from "../../../mqtt/topics/replay.ts";
import { component } from "../component.ts";

/** A recording that is played in place of a site's agents. */
export default component({
  topics: [PLAYBACK, STEER_REPLAY],
  console: {
    commands: [STEER_REPLAY],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/transport.css")],
  },
});
