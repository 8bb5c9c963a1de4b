import { latest } from "../../../brain/room/latest.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Payload, Topic } from "../../../mqtt/topic.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import { RIG } from "../../../mqtt/topics/lights.ts";
import { AFFECT, GAME } from "../../../mqtt/topics/mind.ts";
import { GOALS, MODE, TRACKS } from "../../../mqtt/topics/room.ts";
import { type Alert, StandingAlerts } from "../../operations/watch/standing_alerts.ts";

/** How the room stands. What is absent is not known. */
export interface Readings {
  readonly visitors?: number;
  readonly goals?: Payload<typeof GOALS>;
  readonly affect?: Payload<typeof AFFECT>;
  readonly mode?: Payload<typeof MODE>;
  readonly game?: Payload<typeof GAME>;
  readonly opening?: Payload<typeof OPENING>;
  readonly rig?: Payload<typeof RIG>;
  readonly alerts: readonly Alert[];
}

/** Follows the site's topics, and returns a function that reads them. */
export function followRoom(context: AgentContext): () => Readings {
  const state = <T>(topic: Topic<T>): () => T | undefined => {
    let newest: T | undefined;
    context.bus.subscribe(topic, (value) => newest = value);
    return () => newest;
  };
  const stream = <T>(topic: Topic<T>): () => T | undefined => latest(context, topic, undefined);
  const tracks = stream(TRACKS);
  const goals = stream(GOALS);
  const affect = stream(AFFECT);
  const mode = state(MODE);
  const game = state(GAME);
  const opening = state(OPENING);
  const rig = state(RIG);
  const alerts = new StandingAlerts(context.bus);
  return () => ({
    visitors: tracks()?.tracks.reduce((sum, { people }) => sum + people, 0),
    // The broker keeps the last mode of an agent that has died, but its goals stop.
    mode: goals() && mode(),
    goals: goals(),
    affect: affect(),
    game: game(),
    opening: opening(),
    rig: rig(),
    alerts: alerts.list(),
  });
}
