import { resolve } from "node:path";
import { RealClock } from "../../../core/clock.ts";
import { isLoopback } from "../../../core/listen.ts";
import { credentialsOf } from "../../../core/login.ts";
import { readText } from "../../../core/text.ts";
import type { EdgeContext } from "../../../edge/link/context.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { CONTROL_COMMANDS } from "../../../mqtt/controls.ts";
import { overMqtt } from "../../../mqtt/mqtt_transport.ts";
import { startBridge } from "./bridge.ts";
import { type HomeAssistantConfig, homeAssistantConfig } from "./config.ts";

export const homeAssistantAgent: AgentKind<HomeAssistantConfig, EdgeContext> = {
  kind: "home-assistant",
  description: "Makes the room a device in Home Assistant, by MQTT discovery on Home Assistant's own broker.",
  asks: ({ control }) => control ? CONTROL_COMMANDS : [],
  needs: () => ({ network: true }),
  // A demo feeds other programs, and is told that it is one.
  onTwin: (config, { isLive }) => isLive ? { ...config, simulated: true } : undefined,
  config: homeAssistantConfig,

  async start(config, context) {
    const { clock, log, site: { folder } } = context;
    if (config.simulated && !config.in_demo && !isLoopback(config.url.host)) {
      return log.warn("the demo stays off this broker, which is beyond loopback; to use it, add in_demo: true");
    }
    const credentials = await clock.waitFor(credentialsOf(config, folder));
    const ca = config.ca && await clock.waitFor(readText(resolve(folder, config.ca), { max_mb: 1 }));
    // The agent's own clock stops with it, and the connection still has its goodbye to time.
    startBridge(config, overMqtt({ ...config.url, ca }, new RealClock(), credentials), context);
  },
};
