import { isAbsolute, join } from "node:path";
import type { z } from "zod";
import { InputError, quote } from "../../core/errors.ts";
import { gridLayout } from "../../core/floor_layout.ts";
import { FloorPlan } from "../../core/floor_plan.ts";
import { tileNameProblem } from "../../core/tile_names.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { chainsOf } from "../../edge/floor/config.ts";
import { describeLink } from "../../edge/link/address.ts";
import type { Findings } from "../../core/findings.ts";
import type { floorSection } from "./schema.ts";
import { agentsOf, type SiteAgent } from "./site.ts";
import { readTileTable } from "./tile_table.ts";

/** The floor that the `floor` section describes, or undefined if its table cannot be read. */
export async function buildFloor(
  section: z.infer<typeof floorSection>,
  folder: string,
  findings: Findings,
): Promise<FloorPlan | undefined> {
  const { grid, tiles = "", shape } = section;
  let plan: FloorPlan;
  try {
    const table = isAbsolute(tiles) ? tiles : join(folder, tiles);
    plan = new FloorPlan(grid ? gridLayout({ ...grid, shape: shape ?? "hexagon" }) : await readTileTable(table, shape));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return void findings.include(error);
  }
  const door = (key: "entrance" | "exit"): number => {
    const name = section[key];
    const problem = name === undefined ? undefined : tileNameProblem(plan, name);
    if (problem) findings.add(["floor", key], problem);
    return plan.named(String(name ?? "")) ?? plan.layout[key];
  };
  const layout = { ...plan.layout, entrance: door("entrance"), exit: door("exit") };
  if (plan.stepsTo(layout.exit)[layout.entrance] < 0) {
    const [from, to] = [layout.entrance, layout.exit].map((tile) => quote(layout.tiles[tile].name));
    findings.add(["floor", "exit"], `no way over the tiles leads from the entrance, ${from}, to the exit, ${to}`);
  }
  return new FloorPlan(layout);
}

/** Every tile must hang on exactly one chain, and every chain on a link of its own. */
export function checkWiring(plan: FloorPlan, agents: readonly SiteAgent[], findings: Findings): void {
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
      const taken = tiles.filter((tile) => chainOfTile.has(tile) || !chainOfTile.set(tile, title));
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
