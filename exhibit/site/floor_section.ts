import { isAbsolute, join } from "node:path";
import type { z } from "zod";
import { InputError, quote } from "../../core/errors.ts";
import type { Findings } from "../../core/findings.ts";
import { gridLayout } from "../../core/floor_layout.ts";
import { FloorPlan } from "../../core/floor_plan.ts";
import { tileNameProblem } from "../../core/tile_names.ts";
import type { floorSection } from "./schema.ts";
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
    const from = quote(layout.tiles[layout.entrance].name);
    const to = quote(layout.tiles[layout.exit].name);
    findings.add(["floor", "exit"], `no way over the tiles leads from the entrance, ${from}, to the exit, ${to}`);
  }
  return new FloorPlan(layout);
}
