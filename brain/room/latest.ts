import type { AgentContext } from "../../mqtt/agent.ts";
import type { Payload, Topic } from "../../mqtt/topic.ts";
import { COMPLIANCE, type Compliance } from "../../mqtt/topics/mind.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";

/** Longer than the gap between frames at the tracker's lowest rate. */
export const SILENT_MS = 1500;

/** Returns a function that gives the newest value of a stream, or `otherwise` once it has gone quiet. */
export function latest<T, Otherwise>(
  { bus, clock }: AgentContext,
  stream: Topic<T>,
  otherwise: Otherwise,
): () => T | Otherwise {
  let newest: T | Otherwise = otherwise;
  let heard_ms = -Infinity;
  bus.subscribe(stream, (value) => {
    newest = value;
    heard_ms = clock.now_ms();
  });
  return () => clock.now_ms() - heard_ms > SILENT_MS ? otherwise : newest;
}

export function latestTracks(context: AgentContext): () => Payload<typeof TRACKS> {
  return latest(context, TRACKS, { tracks: [], explained: 0 });
}

/** Returns a function that gives the ids of the visitors whom Identify has in a state. */
export function latestStandings(context: AgentContext): (state: Compliance["state"]) => Set<number> {
  const standings = latest(context, COMPLIANCE, undefined);
  return (state) => new Set(standings()?.visitors.filter((each) => each.state === state).map((each) => each.visitor));
}
