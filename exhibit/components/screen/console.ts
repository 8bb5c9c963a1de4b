import { causeOf } from "../../../core/errors.ts";
import { refusal } from "../../../core/http_guards.ts";
import { emptyPage, textResponse } from "../../console/document.ts";
import type { FeedsOf } from "../../console/feed.ts";
import { type ConsoleApp, type ConsoleContext } from "../../console/part.ts";
import { screenFeed, type ScreenFrame } from "./feed.ts";
import { arcOf } from "./show/circle.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    /** The frames that this page has not yet been sent, oldest first. */
    readonly screen: readonly ScreenFrame[];
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"screen"> {
  return { screen: screenFeed(context) };
}

export function routes(app: ConsoleApp): void {
  app.get("/screen", (c) => {
    try {
      arcOf(new URL(c.req.url).searchParams);
    } catch (error) {
      return refusal(400, causeOf(error));
    }
    return textResponse("text/html", emptyPage(c.env.version, "kiosk.js"));
  });
}
