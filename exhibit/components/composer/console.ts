import { type Note, NOTES } from "../../../mqtt/topics/music.ts";
import { type FeedsOf, unsent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    /** The notes that this page has not yet been sent, oldest first. */
    readonly notes: readonly Note[];
  }
}

/** As many as one message may hold. A page that falls further behind would be too late to play them. */
const KEPT_NOTES = 500;

export function feeds(context: ConsoleContext): FeedsOf<"notes"> {
  let kept: readonly Note[] = [];
  return {
    notes: {
      open() {
        kept = [];
        return context.bus.subscribe(NOTES, ({ notes }) => {
          kept = [...kept, ...notes].slice(-KEPT_NOTES);
        });
      },
      read: () => kept,
      beyond: unsent,
    },
  };
}
