import { InputError } from "../../core/errors.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { readTable } from "../../core/table.ts";
import { type PedestrianRow, recordedWalks } from "./crowd/recorded_walks.ts";

/** Reads a recording of people's paths, and refuses one that would leave the floor empty. */
export async function readPedestrians(file: string, plan: FloorPlan): Promise<PedestrianRow[]> {
  const rows = await readTable(file, { t_s: "number", id: "name", x_m: "number", y_m: "number" });
  if (rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
  if (recordedWalks(plan, rows).length === 0) {
    const message = "nobody in it walks over the floor; each id needs two rows or more, in seconds and metres";
    throw new InputError({ file, message });
  }
  return rows;
}
