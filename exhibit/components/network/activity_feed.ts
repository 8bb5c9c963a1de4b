import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Payload } from "../../../mqtt/topic.ts";
import { ACTIVITY } from "../../../mqtt/topics/network.ts";
import { type Feed, unsent } from "../../console/feed.ts";
import type { Feeds } from "../../console/protocol.ts";

export type ActivityFrame = Payload<typeof ACTIVITY>;

/** A raster's worth, at ten a second. A page that falls further behind sees a gap. */
const KEPT_FRAMES = 50;
/** A network may have a period of a second, and be late with it. */
const LASTS_MS = 3000;

/** One network's frames. Unlike other streams, a page is sent every one of them, and each only once. */
export function activityFeed(
  { bus, clock }: AgentContext,
  id: string,
  network: Feed<Feeds[`network/${string}`]>,
): Feed<readonly ActivityFrame[] | null> {
  let frames: readonly ActivityFrame[] = [];
  /** Each start of the agent describes the network anew, and earlier frames may be of another. */
  let described: unknown;
  let heard_ms = 0;
  return {
    open() {
      frames = [];
      heard_ms = clock.now_ms();
      return bus.subscribe(ACTIVITY, (frame, origin) => {
        const now = network.read();
        if (origin.agent !== id || !now) return;
        if (frame.populations.length !== now.populations.length) {
          const cause = `it has ${frame.populations.length} populations, and the network has ${now.populations.length}`;
          return bus.reject(ACTIVITY, origin, cause);
        }
        frames = [...now === described ? frames.slice(1 - KEPT_FRAMES) : [], frame];
        described = now;
        heard_ms = clock.now_ms();
      });
    },
    read() {
      const now = network.read();
      if (!now || clock.now_ms() - heard_ms > LASTS_MS) return null;
      if (frames.length === 0) return undefined;
      return now === described ? frames : null;
    },
    beyond: (had, value) => had && value ? unsent(had, value) : value,
  };
}
