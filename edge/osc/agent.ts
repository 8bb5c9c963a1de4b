import type { AgentKind } from "../../mqtt/agent.ts";
import { CONTROL_COMMANDS } from "../../mqtt/controls.ts";
import { TRACKS } from "../../mqtt/topics/room.ts";
import type { EdgeContext } from "../link/context.ts";
import { type OscConfig, oscConfig } from "./config.ts";
import { listen } from "./listener.ts";
import { obeying } from "./receiving.ts";
import { startSending } from "./sending.ts";

export const oscAgent: AgentKind<OscConfig, EdgeContext> = {
  kind: "osc",
  description: "Sends visitors, sounds, mode and mood to other programs as OSC or TUIO, and obeys a show controller.",
  absence: "Programs that follow the room by OSC stand still, and a show controller's cues do nothing.",
  needsSpace: true,
  asks: ({ receive }) => receive ? CONTROL_COMMANDS : [],
  needs: ({ receive }) => ({ network: receive !== undefined }),
  hears: ({ send }) => Object.keys(send).length > 0 ? [TRACKS] : [],
  // A demo feeds other programs, and is told that it is one.
  onTwin: (config, { isLive }) => isLive ? { ...config, simulated: true } : undefined,
  config: oscConfig,

  async start(config, context) {
    if (config.receive) await listen(config.receive, obeying(config.cues, context), context);
    startSending(config, context);
  },
};
