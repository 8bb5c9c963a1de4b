import { rounded } from "../../core/arithmetic.ts";
import type { Findings } from "../../core/findings.ts";
import { apart, defaultDoors, nearestTile } from "../../core/floor_layout.ts";
import { type FloorLayout, type FloorPlan, MAX_TILES, type Point } from "../../core/floor_plan.ts";
import { area_m2, boxOf, circle, crossingOf, type Polygon, rectangle, sidesOf } from "../../core/polygon.ts";
import { cellsWithin, type Door, doorsOfFloor, type Mark, Space, type Zone } from "../../core/space.ts";
import type { Path } from "../../core/yaml_source.ts";
import type { SpaceSection } from "./space_schema.ts";

const DEFAULT_CELL_M = 0.5;
/** How far outside the space a door may be given, since it lies in the wall; and a zone, for rounding. */
const MARGIN_M = { door: 0.5, zone: 0.02 };
/** A zone's sides are tried this often, since they may leave a room that is not convex between two corners. */
const ZONE_STEP_M = 0.25;
const MIN_AREA_M2 = 0.01;
const ORIGIN = { x_m: 0, y_m: 0 };

/** The space that the `space` section and the floor describe between them, or undefined if it is wrong. */
export function buildSpace(section: SpaceSection, floor: FloorPlan | undefined, findings: Findings): Space | undefined {
  const { width_m, depth_m, cell_m } = section;
  const outline = section.outline
    ? soundOutline(section.outline, ["space", "outline"], findings)
    : width_m && depth_m
    ? rectangle(ORIGIN, width_m, depth_m)
    : undefined;
  if (section.outline && !outline) return undefined;
  if (floor && cell_m !== undefined) {
    findings.add(["space", "cell_m"], "does not go with a floor, whose tiles are the cells");
  }
  if (!floor && !outline) findings.add(["space"], "needs width_m and depth_m, or an outline");
  const cells = floor?.layout ?? (outline && cellsFor(outline, cell_m ?? DEFAULT_CELL_M, findings));
  if (cells === undefined) return undefined;

  const listed = Object.entries(section.doors ?? {}).map(([name, door]): Door => ({ name, ...door }));
  const doors = listed.length > 0 ? listed : doorsOfFloor(cells);
  const zones = Object.entries(section.zones ?? {}).flatMap(([name, keys]) => zoneFrom(name, keys, findings) ?? []);
  const marks = section.marks && Object.entries(section.marks).map(([name, point]): Mark => ({ name, ...point }));
  const space = new Space({ outline, doors, zones, marks }, listed.length > 0 ? withDoors(cells, listed) : cells);
  checkDoors(space, listed, findings);
  for (const zone of zones) checkZone(space, zone, findings);
  checkMarks(space, marks ?? [], findings);
  return space;
}

function place({ x_m, y_m }: Point): string {
  return `[${rounded(x_m, 2)}, ${rounded(y_m, 2)}]`;
}

function soundOutline(corners: Polygon, at: Path, findings: Findings): Polygon | undefined {
  // Drawing programs repeat the first corner at the end.
  const kept = [...corners.keys()].filter((i) => apart(corners[i], corners[(i + 1) % corners.length]) > 0);
  const outline = kept.map((i) => corners[i]);
  const crossing = crossingOf(outline);
  if (crossing) {
    const [first, second] = crossing.map((side) => sidesOf(outline)[side].map(place).join(" to "));
    const remedy = "list the corners in their order round it";
    findings.add(
      [...at, kept[crossing[1]]],
      `crosses itself: the side from ${second} meets that from ${first}; ${remedy}`,
    );
    return undefined;
  }
  if (area_m2(outline) >= MIN_AREA_M2) return outline;
  findings.add(at, "encloses nothing, since its corners lie on one line");
  return undefined;
}

function cellsFor(outline: Polygon, cell_m: number, findings: Findings): FloorLayout | undefined {
  const { min, max } = boxOf(outline);
  const count = Math.round((max.x_m - min.x_m) / cell_m) * Math.round((max.y_m - min.y_m) / cell_m);
  if (count > MAX_TILES) {
    const remedy = "give its size in metres, or a larger cell_m";
    findings.add(["space"], `${count} cells of ${cell_m} m pass the limit of ${MAX_TILES}; ${remedy}`);
    return undefined;
  }
  const tiles = cellsWithin(outline, cell_m).map((centre, i) => ({ name: String(i), ...centre }));
  if (tiles.length > 0) return { shape: "square", pitch_m: cell_m, angle_rad: 0, tiles, ...defaultDoors(tiles) };
  findings.add(["space"], `has no room for a cell of ${cell_m} m; give a smaller cell_m`);
  return undefined;
}

/** The cells, with those marked that lie at the doors. Where no door is meant for one way, any serves. */
function withDoors(cells: FloorLayout, doors: readonly Door[]): FloorLayout {
  const cellsAt = (barred: Door["use"]): number[] => {
    const meant = doors.filter(({ use }) => use !== barred);
    return (meant.length > 0 ? meant : doors).map((door) => nearestTile(cells.tiles, door));
  };
  const entrances = cellsAt("out");
  const exits = cellsAt("in");
  return { ...cells, entrance: entrances[0], exit: exits[0], entrances, exits };
}

function checkDoors(space: Space, listed: readonly Door[], findings: Findings): void {
  const { cells } = space;
  const steps = cells.stepsTo(cells.layout.entrance);
  for (const door of listed) {
    const at = ["space", "doors", door.name];
    if (!space.contains(door, MARGIN_M.door)) {
      findings.add(at, `lies outside the space, at ${place(door)}${extent(space)}`);
    } else if (steps[nearestTile(cells.layout.tiles, door)] < 0) {
      findings.add(at, "no way over the cells leads to it from the entrance; a narrow passage needs a smaller cell_m");
    }
  }
}

function checkMarks(space: Space, marks: readonly Mark[], findings: Findings): void {
  for (const [i, mark] of marks.entries()) {
    const at = ["space", "marks", mark.name];
    const twin = marks.slice(0, i).find((earlier) => apart(earlier, mark) === 0);
    if (twin) findings.add(at, `has the same place as ${twin.name}`);
    if (!space.contains(mark, MARGIN_M.zone)) {
      findings.add(at, `lies outside the space, at ${place(mark)}${extent(space)}`);
    }
  }
}

function zoneFrom(
  name: string,
  keys: NonNullable<SpaceSection["zones"]>[string],
  findings: Findings,
): Zone | undefined {
  const { x_m = 0, y_m = 0, radius_m, width_m = 0, depth_m = 0 } = keys;
  const outline = keys.outline
    ? soundOutline(keys.outline, ["space", "zones", name, "outline"], findings)
    : radius_m
    ? circle({ x_m, y_m }, radius_m)
    : rectangle({ x_m, y_m }, width_m, depth_m);
  return outline && { name, outline };
}

function checkZone(space: Space, { name, outline }: Zone, findings: Findings): void {
  // The edge of a floor of tiles is ragged.
  const margin_m = space.layout.outline ? MARGIN_M.zone : space.cells.layout.pitch_m;
  for (const [from, to] of sidesOf(outline)) {
    const steps = Math.ceil(apart(from, to) / ZONE_STEP_M);
    for (let step = 0; step < steps; step++) {
      const along = step / steps;
      const point = { x_m: from.x_m + along * (to.x_m - from.x_m), y_m: from.y_m + along * (to.y_m - from.y_m) };
      if (space.contains(point, margin_m)) continue;
      return findings.add(["space", "zones", name], `reaches outside the space, at ${place(point)}${extent(space)}`);
    }
  }
}

/** Most such mistakes come from taking a corner of the room for the origin. */
function extent({ layout, cells }: Space): string {
  const { min, max } = layout.outline ? boxOf(layout.outline) : cells.bounds;
  return `; the space runs from ${place(min)} to ${place(max)}`;
}
