import type { AnyKind } from "./site/site.ts";

/** Every kind of agent that a site file can name, in the order of the manual. An agent's process loads only its own. */
export const KIND_LOADERS: Readonly<Record<string, () => Promise<AnyKind>>> = {
  floor: async () => (await import("../edge/floor/agent.ts")).floorAgent,
  lights: async () => (await import("../edge/lights/agent.ts")).lightsAgent,
  gazers: async () => (await import("../edge/gazers/agent.ts")).gazersAgent,
  microphones: async () => (await import("../edge/microphones/agent.ts")).microphonesAgent,
  music: async () => (await import("../edge/music/agent.ts")).musicAgent,
  projectors: async () => (await import("../edge/projectors/agent.ts")).projectorsAgent,
  osc: async () => (await import("../edge/osc/agent.ts")).oscAgent,
  tracker: async () => (await import("../brain/room/tracking/agent.ts")).trackerAgent,
  modes: async () => (await import("../brain/room/modes/agent.ts")).modesAgent,
  effects: async () => (await import("../brain/room/effects/agent.ts")).effectsAgent,
  identify: async () => (await import("../brain/room/identify/agent.ts")).identifyAgent,
  group: async () => (await import("../brain/room/group/agent.ts")).groupAgent,
  play: async () => (await import("../brain/room/play/agent.ts")).playAgent,
  attention: async () => (await import("../brain/room/attention/agent.ts")).attentionAgent,
  composer: async () => (await import("../brain/room/music/agent.ts")).composerAgent,
  visitors: async () => (await import("../brain/room/visitors/agent.ts")).visitorsAgent,
  network: async () => (await import("../brain/spiking/agent/agent.ts")).networkAgent,
  calibration: async () => (await import("../calibration/agent.ts")).calibrationAgent,
  hours: async () => (await import("./hours/agent.ts")).hoursAgent,
  watch: async () => (await import("./watch/agent.ts")).watchAgent,
  recorder: async () => (await import("./recording/agent.ts")).recorderAgent,
  "home-assistant": async () => (await import("./home_assistant/agent.ts")).homeAssistantAgent,
  console: async () => (await import("./console/agent.ts")).consoleAgent,
  twin: async () => (await import("./twin/agent.ts")).twinAgent,
};
