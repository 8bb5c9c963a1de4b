// What is kept of each scanner across a restart. It holds only while the site file has the scanner as it was then.
import { z } from "zod";
import type { Format } from "../../core/store.ts";
import { MAX_RANGE_M, scannerPose } from "../../mqtt/topics/scanners.ts";
import type { ScannerConfig } from "./config.ts";

const mount = scannerPose.extend({ model: z.string(), upside_down: z.boolean() });
export type Mount = z.infer<typeof mount>;

const calibration = z.array(z.object({ name: z.string(), nominal: mount, measured: scannerPose }));
export type Calibration = z.infer<typeof calibration>;

export const CALIBRATION_FORMAT: Format<Calibration> = {
  name: "calibration",
  version: 1,
  schema: calibration,
  isIrreplaceable: true,
};

const surface = z.tuple([z.int().nonnegative(), z.number().min(0).max(MAX_RANGE_M), z.number().nonnegative()]);
const backgrounds = z.array(z.object({ name: z.string(), nominal: mount, surfaces: z.array(surface) }));

export const BACKGROUND_FORMAT: Format<z.infer<typeof backgrounds>> = {
  name: "background",
  version: 1,
  schema: backgrounds,
};

export function mountOf({ x_m, y_m, yaw_deg, model, upside_down }: ScannerConfig): Mount {
  return { x_m, y_m, yaw_deg, model, upside_down };
}

/** The entry of this scanner, unless the site file has changed it since. */
export function entryOf<Entry extends { name: string; nominal: Mount }>(
  entries: readonly Entry[],
  name: string,
  config: ScannerConfig,
): Entry | undefined {
  const keys = Object.keys(mount.shape) as (keyof Mount)[];
  return entries.find((entry) => entry.name === name && keys.every((key) => entry.nominal[key] === config[key]));
}
