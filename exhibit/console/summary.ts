import { floorAgent } from "../../edge/floor/agent.ts";
import { chainsOf } from "../../edge/floor/config.ts";
import type { LightsConfig } from "../../edge/lights/config.ts";
import { microphonesAgent } from "../../edge/microphones/agent.ts";
import { CALIBRATE } from "../../mqtt/topics/floor.ts";
import { CALIBRATE_GAZERS } from "../../mqtt/topics/gazers.ts";
import { SET_MOUNTS } from "../../mqtt/topics/lights.ts";
import { SET_MICROPHONES } from "../../mqtt/topics/microphones.ts";
import { NOTES } from "../../mqtt/topics/music.ts";
import { BODY, CALIBRATE_ROBOT } from "../../mqtt/topics/robot.ts";
import { CALIBRATE_TISSUE, FIRING } from "../../mqtt/topics/tissue.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import { timeZoneOf } from "../site/references.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { obeying } from "./commands.ts";
import type { SiteSummary } from "./protocol.ts";

/** A wizard's subject is the kind of agent that takes its result. Of lights, only fingers are measured. */
function subjectsOf({ agents, floor }: Site): string[] {
  const onFloor = floor ? [CALIBRATE, SET_MOUNTS, CALIBRATE_GAZERS, SET_MICROPHONES] : [];
  return [...onFloor, CALIBRATE_ROBOT, CALIBRATE_TISSUE].map(({ owner }) => owner).filter((subject) =>
    agents.some(({ kind, config }) =>
      kind.kind === subject &&
      (subject !== SET_MOUNTS.owner || Object.keys((config as LightsConfig).fingers).length > 0)
    )
  );
}

/** The part of a site that a page may know: no links, paths or logins. */
export function summarise(
  site: Site,
  { role, read_only }: Pick<SiteSummary, "role" | "read_only"> = { role: "viewer", read_only: true },
): SiteSummary {
  const chains = agentsOf(site, floorAgent).flatMap(({ id, config }) =>
    chainsOf(config).map(({ kind, name, config: { tiles } }) => [`${id}/${kind.noun}-${name}`, tiles] as const)
  );
  return {
    name: site.name,
    role,
    read_only,
    floor: site.floor?.layout,
    chains: Object.fromEntries(chains),
    modes: MODES,
    listening: agentsOf(site, microphonesAgent).map(({ id }) => id),
    tissues: site.agents.filter(({ kind }) => kind.kind === FIRING.owner).map(({ id }) => id),
    robots: site.agents.filter(({ kind }) => kind.kind === BODY.owner).map(({ id }) => id),
    subjects: subjectsOf(site),
    composing: site.agents.some(({ kind }) => kind.kind === NOTES.owner),
    time_zone: timeZoneOf(site),
    missed: Object.fromEntries(site.agents.map(({ id, kind }) => [id, kind.absence])),
    obeying: obeying(site),
  };
}
