import type { AnyKind } from "./site/site.ts";

/** The file that exports each kind of agent that a site file can name, in the order of the manual. */
export const KIND_FILES: Readonly<Record<string, string>> = {
  floor: "../edge/floor/agent.ts",
  lights: "../edge/lights/agent.ts",
  gazers: "../edge/gazers/agent.ts",
  microphones: "../edge/microphones/agent.ts",
  music: "../edge/music/agent.ts",
  projectors: "../edge/projectors/agent.ts",
  robot: "../edge/robot/agent.ts",
  stereo: "../edge/stereo/agent.ts",
  tissue: "../edge/tissue/agent.ts",
  overhead: "../edge/overhead/agent.ts",
  pointer: "../edge/pointer/agent.ts",
  avatar: "../edge/avatar/agent.ts",
  osc: "../edge/osc/agent.ts",
  tracker: "../brain/room/tracking/agent.ts",
  modes: "../brain/room/modes/agent.ts",
  effects: "../brain/room/effects/agent.ts",
  identify: "../brain/room/identify/agent.ts",
  group: "../brain/room/group/agent.ts",
  play: "../brain/room/play/agent.ts",
  attention: "../brain/room/attention/agent.ts",
  composer: "../brain/room/music/agent.ts",
  visitors: "../brain/room/visitors/agent.ts",
  network: "../brain/spiking/agent/agent.ts",
  bridge: "../brain/bridge/agent.ts",
  avoidance: "../brain/robot/avoidance/agent.ts",
  cruise: "../brain/robot/cruise.ts",
  vision: "../brain/robot/vision/agent.ts",
  interface: "../brain/robot/hybrid/interface.ts",
  trials: "../brain/robot/hybrid/agent.ts",
  workspace: "../brain/workspace/agent.ts",
  calibration: "./components/calibration/agent.ts",
  hours: "./operations/hours/agent.ts",
  watch: "./operations/watch/agent.ts",
  recorder: "./recording/agent.ts",
  "home-assistant": "./components/home_assistant/agent.ts",
  console: "./console/agent.ts",
  twin: "./twin/agent.ts",
};

/** An agent's process loads only its own kind. Were the imports written out, Deno would read them all at each start. */
export async function loadKind(name: string): Promise<AnyKind> {
  const exports: Record<string, AnyKind | undefined> = await import(import.meta.resolve(KIND_FILES[name]));
  return Object.values(exports).find((each) => each?.kind === name)!;
}
