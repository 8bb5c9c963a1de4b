import { GAZERS, type GazersState, type View, VIEWS } from "../../../mqtt/topics/gazers.ts";
import { type FeedsOf, streamsByAgent } from "../../console/feed.ts";
import { type ConsoleApp, type ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";
import { gazerVideo } from "./video.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly gazers: ByAgent<GazersState>;
    readonly views: ByAgent<readonly View[]>;
  }
}

/** Gazers that stand still say so once a second. */
const LASTS_MS = 3000;

export function feeds(context: ConsoleContext): FeedsOf<"gazers" | "views"> {
  return {
    gazers: statesByAgent(context, GAZERS),
    views: streamsByAgent(context, VIEWS, { lasts_ms: LASTS_MS, show: ([{ views }]) => views }),
  };
}

export function routes(app: ConsoleApp, context: ConsoleContext): void {
  const video = gazerVideo(context);
  app.get("/gazers/:agent/:gazer/live", (c) => {
    // Nobody reads the body of a HEAD request, so nobody would end the stream.
    if (c.req.method === "HEAD") return c.body(null, 405);
    return video(c.req.param("agent"), { gazer: c.req.param("gazer") });
  });
  app.get("/gazers/:agent/stored/:file", (c) => {
    if (c.req.method === "HEAD") return c.body(null, 405);
    return video(c.req.param("agent"), { snapshot: c.req.param("file") });
  });
}
