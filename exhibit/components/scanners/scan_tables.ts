// Reads a table of scanners, and the table of scans that each of its rows names.
import { dirname, isAbsolute, join } from "node:path";
import { quantile } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import { type Grid, readGrid, readTable } from "../../../core/table.ts";
import { RADIANS_PER_DEGREE } from "../../../core/vector.ts";
import { MAX_BEAMS, MAX_RANGE_M, MAX_SCANNERS } from "../../../mqtt/topics/scanners.ts";
import type { RecordedScanner } from "./recording.ts";

const MAX_PLACE_M = 1e7;
/** Three thousand years: room for Unix time in seconds, and not for Unix time in milliseconds. */
const MAX_TIME_S = 1e11;
const MAX_PERIOD_S = 0.5;
/** Beams that are further apart than this pass between legs, and closer ones are not in radians. */
const STEP_DEG = { least: 0.01, most: 5 };
/** If no range is longer, they are not in millimetres. */
const LEAST_REACH_MM = 100;
/** If no range is longer, they may be in centimetres: 12 m then reads as 1.2 m. */
const USUAL_REACH_M = 2;
/** The background takes 1.5 s to learn, and a newcomer takes a moment more to get an id. */
const LEAST_DURATION_S = 2;

export interface ScanTable extends RecordedScanner {
  readonly file: string;
}

export async function readScanners(file: string): Promise<ScanTable[]> {
  const rows = await readTable(file, { file: "name", x_m: "number", y_m: "number", yaw_deg: "number" }, MAX_SCANNERS);
  if (rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
  const scanners: ScanTable[] = [];
  for (const row of rows) {
    const { x_m, y_m, yaw_deg, line } = row;
    for (const key of ["x_m", "y_m", "yaw_deg"] as const) {
      if (Math.abs(row[key]) > MAX_PLACE_M) {
        throw new InputError({ file, line, key, message: `${row[key]} is too large` });
      }
    }
    const first = rows.find((other) => other.file === row.file)!;
    if (first !== row) throw new InputError({ file, line, key: "file", message: `is on line ${first.line} already` });
    const path = isAbsolute(row.file) ? row.file : join(dirname(file), row.file);
    scanners.push({ file: path, pose: { x_m, y_m, yaw_deg }, ...await readScans(path) });
  }
  return scanners;
}

/** What is odd about tables that can be tracked, and is probably a mistake. */
export function warningsOf(tables: readonly ScanTable[]): string[] {
  const extents = tables.map(extentOf);
  const warnings: string[] = [];
  for (const [i, { first_s, last_s, reach_m }] of extents.entries()) {
    const { file } = tables[i];
    if (reach_m === 0) warnings.push(`${file} has no return at all`);
    else if (reach_m < USUAL_REACH_M) {
      warnings.push(`${file} has no range beyond ${reach_m.toFixed(2)} m; check that its ranges are in millimetres`);
    }
    if (last_s - first_s < LEAST_DURATION_S) {
      warnings.push(`${file} lasts less than ${LEAST_DURATION_S} s, which is too short to learn the background`);
    }
    const others = extents.filter((_, other) => other !== i);
    if (others.length > 0 && others.every((other) => other.last_s < first_s || other.first_s > last_s)) {
      warnings.push(`${file} shares no time with another table; all must count time from the same moment`);
    }
  }
  return warnings;
}

function extentOf({ scans }: RecordedScanner): { first_s: number; last_s: number; reach_m: number } {
  const extent = { first_s: Infinity, last_s: -Infinity, reach_m: 0 };
  for (const { t_s, ranges_m } of scans) {
    extent.first_s = Math.min(extent.first_s, t_s);
    extent.last_s = Math.max(extent.last_s, t_s);
    for (let beam = 0; beam < ranges_m.length; beam++) extent.reach_m = Math.max(extent.reach_m, ranges_m[beam]);
  }
  return extent;
}

async function readScans(file: string): Promise<Omit<RecordedScanner, "pose">> {
  const grid = await readGrid(file, "t_s", MAX_BEAMS);
  if (grid.rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
  const order = Array.from(grid.headings.keys()).sort((a, b) => grid.headings[a] - grid.headings[b]);
  const angles_deg = order.map((column) => grid.headings[column] / RADIANS_PER_DEGREE);
  checkAngles(file, grid.line, angles_deg);
  checkTimes(file, grid);
  let furthest_mm = 0;
  const scans = grid.rows.map(({ key: t_s, values, line }) => {
    const ranges_m = new Float32Array(order.length);
    for (let beam = 0; beam < order.length; beam++) {
      const range_mm = values[order[beam]] || 0;
      if (range_mm < 0 || range_mm > 1000 * MAX_RANGE_M) {
        const message = `${range_mm} is not a range in millimetres, from 0 to ${1000 * MAX_RANGE_M}`;
        throw new InputError({ file, line, message });
      }
      furthest_mm = Math.max(furthest_mm, range_mm);
      ranges_m[beam] = range_mm / 1000;
    }
    return { t_s, ranges_m };
  });
  if (furthest_mm > 0 && furthest_mm < LEAST_REACH_MM) {
    throw new InputError({
      file,
      message: `its longest range is ${furthest_mm.toFixed(1)}; give ranges in millimetres`,
    });
  }
  return { angles_deg, scans };
}

function checkAngles(file: string, line: number, angles_deg: readonly number[]): void {
  const fail = (message: string): never => {
    throw new InputError({ file, line, message });
  };
  if (angles_deg.length < 2) fail("the header must give t_s and then the angle of each beam, in radians");
  const span_deg = angles_deg[angles_deg.length - 1] - angles_deg[0];
  if (span_deg > 361) fail("the beams' angles span more than a turn; give them in radians");
  const twice = angles_deg.find((angle_deg, i) => angle_deg === angles_deg[i - 1]);
  if (twice !== undefined) {
    fail(`two beams have the angle ${(twice * RADIANS_PER_DEGREE).toFixed(5)}; give more decimals`);
  }
  const step_deg = span_deg / (angles_deg.length - 1);
  if (step_deg < STEP_DEG.least || step_deg > STEP_DEG.most) {
    fail(`the beams are ${step_deg.toPrecision(2)}° apart, and must be from ${STEP_DEG.least}° to ${STEP_DEG.most}°`);
  }
}

function checkTimes(file: string, { rows }: Grid): void {
  const late = rows.find(({ key }) => Math.abs(key) > MAX_TIME_S);
  if (late) {
    throw new InputError({
      file,
      line: late.line,
      key: "t_s",
      message: `${late.key} is too large for a time in seconds`,
    });
  }
  const times_s = Float64Array.from(new Set(rows.map(({ key }) => key))).sort();
  const usual_s = quantile(times_s.subarray(1).map((t_s, i) => t_s - times_s[i]), 0.5);
  if (usual_s > MAX_PERIOD_S) {
    const message = `its scans are ${usual_s} s apart; give times in seconds, with two scans a second or more`;
    throw new InputError({ file, key: "t_s", message });
  }
}
