import { z } from "zod";
import { quote } from "./errors.ts";
import { type FloorPlan, MAX_TILES } from "./floor_plan.ts";

/** A tile's name in a site file, where YAML reads `7` as a number. */
export const tileName: z.ZodType<string | number, string | number> = z
  .union([z.string(), z.number()], { error: "must be the name of a tile" });

/** Why a name cannot be used, if it cannot. Read as a number, `1.10` has become 1.1, and `02` has become 2. */
export function tileNameProblem(plan: FloorPlan, written: string | number): string | undefined {
  const rival = typeof written === "number" &&
    plan.layout.tiles.find(({ name }) => Number(name) === written && name !== String(written));
  if (rival) {
    return `YAML reads this as the number ${written}; put names such as ${quote(rival.name)} in quotation marks`;
  }
  return plan.named(String(written)) === undefined ? plan.noSuchTile(String(written)) : undefined;
}

/** A key that lists tiles by name, read as their indices. Without a floor, only its form is checked. */
export function tileList(plan: FloorPlan | undefined): z.ZodType<number[]> {
  const name = z.union([z.string(), z.number()]);
  return z.union([name, z.array(name).min(1)], { error: "must be a tile, a range such as 0..59, or a list of those" })
    .transform((written, context) => {
      let count = 0;
      return [written].flat().flatMap((item, i) => {
        if (plan === undefined || count > MAX_TILES) return [];
        const text = String(item);
        const isRange = plan.named(text) === undefined && text.includes("..");
        const ends = isRange ? text.split("..").map((end) => end.trim()) : [text, text];
        const [first, last] = ends.map((end) => plan.named(end));
        const refuse = (message: string): [] => {
          context.addIssue({ code: "custom", message, path: Array.isArray(written) ? [i] : [] });
          return [];
        };
        const misread = typeof item === "number" ? tileNameProblem(plan, item) : undefined;
        if (misread || first === undefined || last === undefined || ends.length > 2) {
          return refuse(misread ?? plan.noSuchTile(ends.length > 2 ? text : ends[first === undefined ? 0 : 1]));
        }
        const length = Math.abs(last - first) + 1;
        count += length;
        if (count > MAX_TILES) return refuse(`passes the limit of ${MAX_TILES} tiles in a list`);
        return Array.from({ length }, (_, k) => first + k * Math.sign(last - first));
      });
    });
}
