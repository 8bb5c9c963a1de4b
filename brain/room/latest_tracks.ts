import type { AgentContext } from "../../mqtt/agent.ts";
import type { Payload } from "../../mqtt/topic.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";

/** Longer than the gap between frames at the tracker's lowest rate. */
const SILENT_MS = 1500;
const NOBODY: Payload<typeof TRACKS> = { tracks: [], explained: 0 };

/** Returns a function that gives the newest tracks, or none once the tracker has gone quiet. */
export function latestTracks({ bus, clock }: AgentContext): () => Payload<typeof TRACKS> {
  let latest = NOBODY;
  let heard_ms = -Infinity;
  bus.subscribe(TRACKS, (tracks) => [latest, heard_ms] = [tracks, clock.now_ms()]);
  return () => clock.now_ms() - heard_ms > SILENT_MS ? NOBODY : latest;
}
