import { InputError, quote } from "../../core/errors.ts";
import { surveyedLayout } from "../../core/floor_layout.ts";
import { type FloorLayout, FloorPlan, MAX_TILES, type TileShape } from "../../core/floor_plan.ts";
import { readTable } from "../../core/table.ts";

/** Outside these, the table is most likely in centimetres or millimetres, or not of tiles at all. */
const PITCH_M = { least: 0.1, most: 5 };
const FARTHEST_M = 3000;
/** Centres closer than this many pitches mean that two tiles overlap. */
const OVERLAP_PITCHES = 0.7;

/** Reads a floor of any outline from a table of `tile,x_m,y_m`. */
export async function readTileTable(file: string, shape?: TileShape): Promise<FloorLayout> {
  const rows = await readTable(file, { tile: "name", x_m: "number", y_m: "number" }, MAX_TILES);
  const fail = (message: string, line?: number): never => {
    throw new InputError({ file, line, message });
  };
  if (rows.length === 0) fail("lists no tiles");
  const lineOfName = new Map<string, number>();
  const lineOfPlace = new Map<string, number>();
  for (const { tile, x_m, y_m, line } of rows) {
    const place = `${x_m},${y_m}`;
    if (lineOfName.has(tile)) fail(`tile ${quote(tile)} is already on line ${lineOfName.get(tile)}`, line);
    if (lineOfPlace.has(place)) fail(`tile ${quote(tile)} overlaps the one on line ${lineOfPlace.get(place)}`, line);
    if (Math.max(Math.abs(x_m), Math.abs(y_m)) > FARTHEST_M) {
      fail(`tile ${quote(tile)} is over ${FARTHEST_M} m from the origin; give positions in metres`, line);
    }
    lineOfName.set(tile, line);
    lineOfPlace.set(place, line);
  }

  const layout = surveyedLayout(rows.map(({ tile, x_m, y_m }) => ({ name: tile, x_m, y_m })), shape);
  if (layout.pitch_m < PITCH_M.least || layout.pitch_m > PITCH_M.most) {
    const pitch = Number(layout.pitch_m.toPrecision(3));
    fail(`the tiles are ${pitch} m apart, and must be ${PITCH_M.least} to ${PITCH_M.most} m; give positions in metres`);
  }
  const plan = new FloorPlan(layout);
  rows.forEach(({ tile, x_m, y_m, line }, index) =>
    plan.near(x_m, y_m, OVERLAP_PITCHES * layout.pitch_m, (other) => {
      if (other < index) fail(`tile ${quote(tile)} overlaps the one on line ${rows[other].line}`, line);
    })
  );
  return layout;
}
