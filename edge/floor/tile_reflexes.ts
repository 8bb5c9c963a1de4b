import { resolve } from "node:path";
import { causeOf, InputError, quote } from "../../core/errors.ts";
import type { FloorPlan, Tile } from "../../core/floor_plan.ts";
import { suggestion } from "../../core/spelling.ts";
import { importDefault } from "../../core/user_module.ts";
import { type Reflexes, reflexesSchema, type ReflexSettings } from "../../firmware/reflexes.ts";
import { GAIN } from "../../mqtt/topics/floor.ts";
import { chainsOf, type FloorConfig } from "./config.ts";

/** The default export of the file that `reflexes_from` names. What it leaves out stays as the site file has it. */
export type TileDesign = (tile: Tile) => (ReflexSettings & { readonly gain?: number }) | undefined;

export interface TileSettings {
  readonly reflexes: Reflexes;
  /** Only if the site gives one. */
  readonly gain?: number;
}

/** What the site asks of each of an agent's tiles, by index. */
export async function tileSettings(
  config: FloorConfig,
  plan: FloorPlan,
  folder: string,
): Promise<Map<number, TileSettings>> {
  const file = config.reflexes_from && resolve(folder, config.reflexes_from);
  const design = file ? await loadDesign(file) : () => undefined;
  const gains = new Map(Object.entries(config.gains));
  return new Map(
    chainsOf(config).flatMap((chain) => chain.config.tiles).map((index) => {
      const tile = plan.layout.tiles[index];
      const fail = (message: string): never => {
        throw new InputError({ file, key: `tile ${quote(tile.name)}`, message });
      };
      let designed: unknown;
      try {
        designed = design({ ...tile });
      } catch (error) {
        fail(causeOf(error));
      }
      if (designed === undefined) return [index, { reflexes: config.reflexes, gain: gains.get(tile.name) }];
      if (typeof designed !== "object" || designed === null || designed instanceof Promise) {
        fail("must be given an object");
      }
      const { gain = gains.get(tile.name), ...changes } = designed as { gain?: number };
      const known = [...Object.keys(reflexesSchema.shape), "gain"];
      const unknown = Object.keys(changes).find((key) => !known.includes(key));
      if (unknown) fail(`${quote(unknown)} is not a known key${suggestion(unknown, known)}`);
      const parsed = reflexesSchema.safeParse({
        ...config.reflexes,
        fade: `${config.reflexes.fade.toFixed(6)}s`,
        ...changes,
      });
      const issue = parsed.error?.issues[0] ?? GAIN.optional().safeParse(gain).error?.issues[0];
      if (issue) fail(`${issue.path.join(".") || "gain"}: ${issue.message}`);
      return [index, { reflexes: parsed.data!, gain }];
    }),
  );
}

async function loadDesign(file: string): Promise<TileDesign> {
  const design = await importDefault(file);
  if (typeof design === "function") return design as TileDesign;
  throw new InputError({
    file,
    message: "must export a function of the tile by default: export default (tile) => ({})",
  });
}
