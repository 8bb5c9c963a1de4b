// What `check` says of scanners that can run, but probably not as the site's author meant.
import type { ScannersConfig } from "../../../edge/scanners/config.ts";
import { RETURNS } from "../../../mqtt/topics/scanners.ts";
import type { Site } from "../../site/site.ts";

/** A scanner may be in a niche, or on a wall that the outline stops short of. */
const MOST_OUTSIDE_M = 1;

export function unheardWarnings({ agents, floor }: Site): string[] {
  const isHeard = agents.some(({ kind, config }) =>
    kind.kind === "tracker" && ((config as { from?: string }).from ?? (floor ? "floor" : "scanners")) === "scanners"
  );
  if (isHeard || !agents.some(({ kind }) => kind.kind === RETURNS.owner)) return [];
  return [`no tracker follows what the scanners see; put tracker: ${floor ? "{ from: scanners } " : ""}under agents`];
}

export function outsideWarnings({ agents, space }: Site): string[] {
  // A floor with no outline says nothing of where the walls are.
  if (space?.layout.outline === undefined) return [];
  return agents.filter(({ kind }) => kind.kind === RETURNS.owner)
    .flatMap(({ config }) => Object.entries((config as ScannersConfig).scanners))
    .filter(([, scanner]) => !space.contains(scanner, MOST_OUTSIDE_M))
    .map(([name, { x_m, y_m }]) =>
      `the scanner ${name}, at ${x_m}, ${y_m} m, is more than ${MOST_OUTSIDE_M} m outside the space; ` +
      "a space of width_m and depth_m has 0, 0 at its middle"
    );
}
