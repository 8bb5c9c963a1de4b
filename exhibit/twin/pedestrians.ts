import { quantile } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { readTable } from "../../core/table.ts";
import { type PedestrianRow, recordedWalks } from "./crowd/recorded_walks.ts";

const SPRINT_M_S = 10;

/** Reads a recording of people's paths, and refuses one that would leave the floor empty. */
export async function readPedestrians(file: string, plan: FloorPlan): Promise<PedestrianRow[]> {
  const rows = await readTable(file, { t_s: "number", id: "name", x_m: "number", y_m: "number" });
  if (rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
  const walks = recordedWalks(plan, rows);
  const speeds_m_s = walks.flatMap(({ t_s, x_m, y_m }) =>
    t_s.slice(1).map((to_s, i) => Math.hypot(x_m[i + 1] - x_m[i], y_m[i + 1] - y_m[i]) / (to_s - t_s[i]))
  );
  const usual_m_s = quantile(speeds_m_s, 0.5);
  if (usual_m_s > SPRINT_M_S) {
    throw new InputError({ file, message: `its people move at ${Math.round(usual_m_s)} m/s; give metres and seconds` });
  }
  if (walks.length === 0) {
    const message = "nobody in it walks over the floor; each id needs two rows or more, in seconds and metres";
    throw new InputError({ file, message });
  }
  return rows;
}
