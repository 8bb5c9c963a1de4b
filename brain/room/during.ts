import type { AgentContext } from "../../mqtt/agent.ts";
import { MODE, type Mode } from "../../mqtt/topics/room.ts";

/** Returns a function that says whether the room is in one of the modes. */
export function during(modes: readonly Mode[], { bus }: AgentContext): () => boolean {
  let isOn = false;
  bus.subscribe(MODE, ({ mode }) => isOn = modes.includes(mode));
  return () => isOn;
}
