import { quote } from "../../../core/errors.ts";
import type { Findings } from "../../../core/findings.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import { floorAgent } from "../../../edge/floor/agent.ts";
import { CHAIN_KINDS, chainsOf } from "../../../edge/floor/config.ts";
import { describeLink } from "../../../edge/link/address.ts";
import { agentsOf, type SiteAgent } from "../../site/site.ts";
import type { SiteDraft } from "../../site/site_check.ts";

export function checkSite({ floor, agents, unread }: SiteDraft, findings: Findings): void {
  // A floor agent that could not be read would leave its tiles looking loose.
  const isFloorUnread = unread.has("floor") ||
    unread.values().some((entry) => Object.keys(CHAIN_KINDS).some((key) => key in entry));
  if (floor && !isFloorUnread) checkWiring(floor, agents, findings);
}

/** Every tile must hang on exactly one chain, and every chain on a link of its own. */
function checkWiring(plan: FloorPlan, agents: readonly SiteAgent[], findings: Findings): void {
  const floors = agentsOf({ agents }, floorAgent);
  const chainOfTile = new Map<number, string>();
  const chainOfLink = new Map<string, string>();
  for (const { id, host, config } of floors) {
    for (const { key, name, kind, config: { link, tiles } } of chainsOf(config)) {
      const at = ["agents", id, key, name];
      const title = `${kind.noun} ${name} of ${id}`;
      const port = `${link.scheme === "serial" ? host : ""} ${describeLink(link)}`;
      if (link.scheme !== "twin" && chainOfLink.has(port)) {
        findings.add([...at, "link"], `${chainOfLink.get(port)} has it too`);
      }
      chainOfLink.set(port, title);
      const taken: number[] = [];
      for (const tile of tiles) {
        if (chainOfTile.has(tile)) taken.push(tile);
        else chainOfTile.set(tile, title);
      }
      if (taken.length > 0) {
        findings.add([...at, "tiles"], `${listed(plan, taken)} already on ${chainOfTile.get(taken[0])}`);
      }
    }
  }
  const loose = [...plan.layout.tiles.keys()].filter((tile) => !chainOfTile.has(tile));
  if (floors.length > 0 && loose.length > 0) {
    findings.add(["agents", floors[0].id], `${listed(plan, loose)} not wired to any floor agent`);
  }
}

function listed(plan: FloorPlan, tiles: readonly number[]): string {
  const first = `tile ${quote(plan.layout.tiles[tiles[0]].name)}`;
  return tiles.length === 1 ? `${first} is` : `${first} and ${tiles.length - 1} more are`;
}
