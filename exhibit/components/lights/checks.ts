import { quote } from "../../../core/errors.ts";
import type { Findings } from "../../../core/findings.ts";
import { suggestion } from "../../../core/spelling.ts";
import type { Path } from "../../../core/yaml_source.ts";
import type { Mount } from "../../../edge/aiming/mount.ts";
import { gazersAgent } from "../../../edge/gazers/agent.ts";
import { lightsAgent } from "../../../edge/lights/agent.ts";
import { outputName } from "../../../edge/lights/dmx/config.ts";
import type { Use } from "../../../edge/lights/fixtures/profile.ts";
import { FixtureShelf, type PatchConfig, PatchError, plannedGeometry } from "../../../edge/lights/patch.ts";
import type { TravelConfig } from "../../../edge/lights/patch.ts";
import { UNIVERSE_SLOTS } from "../../../mqtt/topics/lights.ts";
import { agentsOf, type SiteAgent } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

/** Something in the site file that takes up DMX channels. */
interface Patched {
  readonly at: Path;
  readonly name: string;
  readonly config: PatchConfig & TravelConfig;
  readonly count?: number;
  /** If it is to be aimed. */
  readonly mount?: Mount;
  /** A light, unless it says otherwise. */
  readonly use?: Use;
}

function patchedIn(agents: readonly SiteAgent[]): Patched[] {
  const lights = agentsOf({ agents }, lightsAgent).flatMap(({ id, config: { fingers, ambient } }) => [
    ...Object.entries(fingers)
      .map(([name, config]) => ({ at: ["agents", id, "fingers", name], name, config, mount: config.mount })),
    ...Object.entries(ambient)
      .map(([name, config]) => ({ at: ["agents", id, "ambient", name], name, config, count: config.count })),
  ]);
  const heads = agentsOf({ agents }, gazersAgent).flatMap(({ id, config: { gazers } }) =>
    Object.entries(gazers).flatMap(([name, { head, mount }]) =>
      head ? { at: ["agents", id, "gazers", name, "head"], name, config: head, mount, use: "yoke" as const } : []
    )
  );
  return [...lights, ...heads];
}

/** Every universe must have one sender, and every fixture a usable profile and channels of its own. */
export async function checkSite({ agents, folder, unread }: SiteDraft, findings: Findings): Promise<void> {
  // A lights agent that could not be read would leave the gazers' universes looking absent.
  if (unread.values().some((entry) => "universes" in entry)) return;
  const universes = checkUniverses(agents, findings);
  const shelf = new FixtureShelf(folder);
  const spans: { universe: string; name: string; first: number; last: number }[] = [];
  for (const { at, name, config, count = 1, mount, use } of patchedIn(agents)) {
    const { universe, address: first } = config;
    if (!universes.includes(universe)) {
      findings.add([...at, "universe"], `there is no universe ${quote(universe)}${suggestion(universe, universes)}`);
    }
    try {
      const personality = await shelf.personality(config, use);
      if (mount) plannedGeometry(personality, config, mount);
      const channels = count * personality.mode.channels;
      const last = first + channels - 1;
      const other = spans.find((span) => span.universe === universe && span.first <= last && first <= span.last);
      spans.push({ universe, name: at.at(-1) === "head" ? `the gazer ${name}` : name, first, last });
      if (other) {
        const theirs = `${other.name}, which has ${other.first} to ${other.last}`;
        throw new PatchError("address", `channels ${first} to ${last} of universe ${universe} overlap ${theirs}`);
      }
      if (last <= UNIVERSE_SLOTS) continue;
      const remedy = channels > UNIVERSE_SLOTS ? "split the group" : `use ${UNIVERSE_SLOTS + 1 - channels} or lower`;
      const problem = `${first} + ${channels} channels passes the end of the universe (${UNIVERSE_SLOTS})`;
      throw new PatchError("address", `${problem}; ${remedy}`);
    } catch (error) {
      if (!(error instanceof PatchError)) throw error;
      findings.add([...at, error.key], error.message);
    }
  }
}

function checkUniverses(agents: readonly SiteAgent[], findings: Findings): string[] {
  const owners = new Map<string, string>();
  const senders = new Map<string, string>();
  for (const { id, host, config } of agentsOf({ agents }, lightsAgent)) {
    for (const [name, universe] of Object.entries(config.universes)) {
      const at = ["agents", id, "universes", name];
      if (owners.has(name)) findings.add(at, `${owners.get(name)} has a universe of that name too`);
      owners.set(name, id);
      if (universe.link.scheme === "twin") continue;
      const output = `${universe.link.scheme === "serial" ? host : ""} ${outputName(universe)}`;
      if (senders.has(output)) findings.add(at, `${senders.get(output)} already sends ${outputName(universe)}`);
      senders.set(output, `universe ${name} of ${id}`);
    }
  }
  return [...owners.keys()];
}
