import { attentionAgent } from "../brain/room/attention/agent.ts";
import { effectsAgent } from "../brain/room/effects/agent.ts";
import { groupAgent } from "../brain/room/group/agent.ts";
import { identifyAgent } from "../brain/room/identify/agent.ts";
import { modesAgent } from "../brain/room/modes/agent.ts";
import { composerAgent } from "../brain/room/music/agent.ts";
import { playAgent } from "../brain/room/play/agent.ts";
import { trackerAgent } from "../brain/room/tracking/agent.ts";
import { visitorsAgent } from "../brain/room/visitors/agent.ts";
import { networkAgent } from "../brain/spiking/agent/agent.ts";
import { calibrationAgent } from "../calibration/agent.ts";
import { floorAgent } from "../edge/floor/agent.ts";
import { gazersAgent } from "../edge/gazers/agent.ts";
import { lightsAgent } from "../edge/lights/agent.ts";
import { microphonesAgent } from "../edge/microphones/agent.ts";
import { musicAgent } from "../edge/music/agent.ts";
import { consoleAgent } from "./console/agent.ts";
import type { AnyKind } from "./site/site.ts";
import { twinAgent } from "./twin/agent.ts";

/** Every kind of agent that a site file can name, in the order of the manual. */
export const KINDS: readonly AnyKind[] = [
  floorAgent,
  lightsAgent,
  gazersAgent,
  microphonesAgent,
  musicAgent,
  trackerAgent,
  modesAgent,
  effectsAgent,
  identifyAgent,
  groupAgent,
  playAgent,
  attentionAgent,
  composerAgent,
  visitorsAgent,
  networkAgent,
  calibrationAgent,
  consoleAgent,
  twinAgent,
];
