import { resolve } from "node:path";
import { bridgeAgent } from "../../brain/bridge/agent.ts";
import { trialsAgent } from "../../brain/robot/hybrid/agent.ts";
import { composerAgent } from "../../brain/room/music/agent.ts";
import { InputError } from "../../core/errors.ts";
import { avatarAgent } from "../../edge/avatar/agent.ts";
import * as avatar from "../../edge/avatar/config.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import * as floor from "../../edge/floor/config.ts";
import { gazersAgent } from "../../edge/gazers/agent.ts";
import * as gazers from "../../edge/gazers/config.ts";
import { lightsAgent } from "../../edge/lights/agent.ts";
import * as lights from "../../edge/lights/config.ts";
import { microphonesAgent } from "../../edge/microphones/agent.ts";
import * as microphones from "../../edge/microphones/config.ts";
import { musicAgent } from "../../edge/music/agent.ts";
import * as music from "../../edge/music/config.ts";
import { oscAgent } from "../../edge/osc/agent.ts";
import { overheadAgent } from "../../edge/overhead/agent.ts";
import { pointerAgent } from "../../edge/pointer/agent.ts";
import { projectorsAgent } from "../../edge/projectors/agent.ts";
import * as projectors from "../../edge/projectors/config.ts";
import { robotAgent } from "../../edge/robot/agent.ts";
import { isServed, stereoAgent } from "../../edge/stereo/agent.ts";
import * as stereo from "../../edge/stereo/config.ts";
import { tissueAgent } from "../../edge/tissue/agent.ts";
import * as tissue from "../../edge/tissue/config.ts";
import { consoleAgent } from "../console/agent.ts";
import { homeAssistantAgent } from "../components/home_assistant/agent.ts";
import { hoursAgent } from "../operations/hours/agent.ts";
import * as hours from "../operations/hours/config.ts";
import { isOwn } from "../site/plugins/load.ts";
import { recorderAgent } from "../recording/agent.ts";
import { withAgent, withoutAgents } from "../site/amend.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { watchAgent } from "../operations/watch/agent.ts";
import { withoutCalls } from "../operations/watch/config.ts";
import { twinAgent } from "./agent.ts";

interface TwinOptions {
  /** A table of pedestrians. */
  readonly crowd?: string;
  /** A folder to record the music in. */
  readonly midi?: string;
  /** Keeps the opening hours. Default: it is always open. */
  readonly calendar?: boolean;
}

/** The same site with a twin behind every link. An agent that keeps a real link all the same fails to open it. */
export function onTwin(given: Site, { crowd, midi, calendar }: TwinOptions = {}): Site {
  // Simulated visitors do not belong among the site's own recordings, whose quota would delete real ones for them.
  const unrecorded = withoutAgents({ ...given, isSimulated: true }, recorderAgent);
  const timed = calendar ? unrecorded : alwaysOpen(unrecorded);
  const quiet = callingNobody(timed);
  // A run in virtual time has no console. Nobody could watch its gazers, and it must open no socket.
  const isWatched = agentsOf(quiet, consoleAgent).length > 0;
  const site = towardOtherTools(quiet, isWatched);
  const served = isWatched ? undefined : agentsOf(site, stereoAgent).find(({ config }) => isServed(config));
  if (served) throw new InputError(`${served.id}'s patches need its server, which needs real time; use up to 64 by 64`);
  const simulated = new Map<string, unknown>([
    ...agentsOf(site, floorAgent).map(({ id, config }) => [id, floor.withTwinLinks(config)] as const),
    ...agentsOf(site, lightsAgent).map(({ id, config }) => [id, lights.withTwinLinks(config)] as const),
    ...agentsOf(site, microphonesAgent).map(({ id, config }) => [id, microphones.withTwinLinks(config)] as const),
    ...agentsOf(site, musicAgent).map(({ id, config }) => [id, music.withTwinLinks(config)] as const),
    ...agentsOf(site, projectorsAgent).map(({ id, config }) => [id, projectors.withTwinLinks(config)] as const),
    ...agentsOf(site, robotAgent).map(({ id, config }) => [id, { ...config, link: { scheme: "twin" } }] as const),
    ...agentsOf(site, avatarAgent).map(({ id, config }) => [id, avatar.withTwinLinks(config)] as const),
    ...site.agents.filter(isOwn).filter(({ kind }) => kind.twin)
      .map(({ id, config }) => [id, { ...config as object, link: { scheme: "twin" } }] as const),
    ...agentsOf(site, stereoAgent).map(({ id, config }) => [id, stereo.withTwinLinks(config)] as const),
    ...agentsOf(site, tissueAgent).map(({ id, config }) => [id, tissue.withTwinLinks(config)] as const),
    ...agentsOf(site, overheadAgent).map(({ id, config }) => [id, { ...config, camera: { kind: "twin" } }] as const),
    ...agentsOf(site, pointerAgent).map(({ id }) => [id, { camera: { kind: "twin" } }] as const),
    ...agentsOf(site, bridgeAgent).map(({ id, config }) => [id, { ...config, unplugged: !isWatched }] as const),
    ...agentsOf(site, trialsAgent).map(({ id, config }) => [id, { ...config, simulated: true }] as const),
    ...agentsOf(site, hoursAgent).map(({ id, config }) => [id, hours.withTwinLinks(config)] as const),
    ...agentsOf(site, gazersAgent).map(({ id, config }) =>
      [id, gazers.withTwinLinks(isWatched ? config : gazers.withoutPictures(config))] as const
    ),
  ]);
  if (site.floor === undefined) {
    if (crowd !== undefined) throw new InputError(`the site ${site.name} has no floor for a crowd to walk on`);
    if (simulated.size === 0 && midi === undefined) return site;
  }
  const agents = site.agents.map((agent) => ({ ...agent, config: simulated.get(agent.id) ?? agent.config }));
  const relinked = midi === undefined ? { ...site, agents } : recordingMusic({ ...site, agents }, resolve(midi));
  return withAgent(relinked, twinAgent, crowd === undefined ? {} : { crowd: resolve(crowd) });
}

function callingNobody(site: Site): Site {
  const quiet = new Map(agentsOf(site, watchAgent).map(({ id, config }) => [id, withoutCalls(config)]));
  return { ...site, agents: site.agents.map((agent) => ({ ...agent, config: quiet.get(agent.id) ?? agent.config })) };
}

/** A demo feeds other programs, and their agents are told that it is one. A run in virtual time has no such agents. */
function towardOtherTools(site: Site, isWatched: boolean): Site {
  const agents = site.agents.flatMap((agent) => {
    if (![oscAgent.kind, homeAssistantAgent.kind].includes(agent.kind.kind)) return agent;
    return isWatched ? { ...agent, config: { ...agent.config as object, simulated: true } } : [];
  });
  return { ...site, agents };
}

/** The same site, open until an operator closes it, and with no wait between the steps of switching on. */
export function alwaysOpen(site: Site): Site {
  if (agentsOf(site, hoursAgent).length === 0) return site;
  return withAgent(site, hoursAgent, { always_open: true, spacing: 0 });
}

function recordingMusic(site: Site, record: string): Site {
  if (agentsOf(site, composerAgent).length === 0) {
    throw new InputError(`the site ${site.name} has no music to record; add --set agents.composer={}`);
  }
  // Whoever asks for the files of one run does not expect those of another to be deleted.
  return withAgent(site, musicAgent, { record, keep: Infinity });
}

/** The same site with no audio. The twin says what its microphones would have heard, at a fraction of their cost. */
export function withStandIns(site: Site): Site {
  if (agentsOf(site, microphonesAgent).length === 0) return site;
  const agents = withoutAgents(site, microphonesAgent).agents.map((agent) =>
    agent.kind.kind === twinAgent.kind ? { ...agent, config: { ...agent.config as object, stand_in: true } } : agent
  );
  return { ...site, agents };
}
