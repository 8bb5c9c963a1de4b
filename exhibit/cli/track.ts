import { Command } from "commander";
import { type LoadRow, trackRecording } from "../../brain/room/tracking/recording.ts";
import { quantile } from "../../core/arithmetic.ts";
import { InputError, quote } from "../../core/errors.ts";
import { FloorPlan } from "../../core/floor_plan.ts";
import { readTable } from "../../core/table.ts";
import { trackScans } from "../components/scanners/recording.ts";
import { readScanners, warningsOf } from "../components/scanners/scan_tables.ts";
import { readTileTable } from "../site/tile_table.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { TRACK_TABLE } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

/** Above what a tile can report, so most likely grams or newtons. A little below zero is noise. */
const LOAD_KG = { least: -50, most: 2000 };
/** Three thousand years: room for Unix time in seconds, and not for Unix time in milliseconds. */
const MAX_TIME_S = 1e11;
const MAX_FRAME_S = 1;
const ROWS_PER_WRITE = 2000;

interface Options {
  readonly tiles?: string;
  readonly scanners?: string;
  readonly out?: string;
}

/** A recording that has been read, and the tracker's rows for it, which are worked out as they are taken. */
interface Tracking {
  readonly times_s: readonly number[];
  readonly rows: Iterable<{ t_s: number; id: number; x_m: number; y_m: number }>;
  readonly warnings?: readonly string[];
}

export function trackCommand(terminal: Terminal): Command {
  return new Command("track")
    .argument("[loads]", "a table of t_s,tile,kg")
    .option("--tiles <file>", "for loads, a table of tile,x_m,y_m", flags.path)
    .option(
      "--scanners <file>",
      "in place of loads, a table of file,x_m,y_m,yaw_deg that names tables of scans",
      flags.path,
    )
    .option("--out <file>", "required: where to write t_s,id,x_m,y_m for every 0.1 s", flags.path)
    .addHelpText(
      "after",
      flags.example(
        "track loads.csv --tiles tiles.csv --out tracks.csv",
        "track --scanners scanners.csv --out tracks.csv",
      ),
    )
    .action(async (loads: string | undefined, options: Options) => {
      const read = readerOf(loads, options);
      if (options.out === undefined) throw new InputError("give --out, which says where to write the tracks");
      await writeTracks(await read(), options.out, terminal);
    });
}

function readerOf(loads: string | undefined, { tiles, scanners }: Options): () => Promise<Tracking> {
  if (scanners !== undefined) {
    if (loads === undefined && tiles === undefined) return () => trackingOfScans(scanners);
    throw new InputError("give loads and --tiles, or --scanners, not both");
  }
  if (loads === undefined) throw new InputError("give a table of loads and --tiles, or give --scanners");
  if (tiles === undefined) throw new InputError("a table of loads needs --tiles, which says where each tile is");
  return () => trackingOfLoads(loads, tiles);
}

async function trackingOfScans(file: string): Promise<Tracking> {
  const scanners = await readScanners(file);
  return {
    times_s: scanners.flatMap(({ scans }) => scans.map(({ t_s }) => t_s)),
    rows: trackScans(scanners),
    warnings: warningsOf(scanners),
  };
}

async function trackingOfLoads(file: string, tiles: string): Promise<Tracking> {
  const plan = new FloorPlan(await readTileTable(tiles));
  const loads = await readLoads(file, plan, tiles);
  return { times_s: loads.map(({ t_s }) => t_s), rows: trackRecording(plan, loads) };
}

async function writeTracks(tracking: Tracking, out: string, terminal: Terminal): Promise<void> {
  const output = new Output(out, TRACK_TABLE);
  const first_s = tracking.times_s.reduce((least, t_s) => Math.min(least, t_s), Infinity);
  const last_s = tracking.times_s.reduce((most, t_s) => Math.max(most, t_s), -Infinity);
  for (const warning of tracking.warnings ?? []) terminal.note(`Warning: ${warning}.`);
  const ids = new Set<number>();
  let rows = 0;
  function* text(): Generator<string> {
    let chunk = "t_s,id,x_m,y_m\n";
    for (const { t_s, id, x_m, y_m } of tracking.rows) {
      chunk += `${t_s.toFixed(1)},${id},${x_m.toFixed(3)},${y_m.toFixed(3)}\n`;
      ids.add(id);
      if (++rows % ROWS_PER_WRITE > 0) continue;
      terminal.progress("Tracking", (t_s - first_s) / (last_s - first_s));
      yield chunk;
      chunk = "";
    }
    yield chunk;
  }
  await output.write(text());
  terminal.result({ out, tracks: ids.size, rows }, `Wrote ${ids.size} tracks in ${rows} rows to ${out}.`);
}

async function readLoads(file: string, plan: FloorPlan, tilesFile: string): Promise<LoadRow[]> {
  const rows = await readTable(file, { t_s: "number", tile: "name", kg: "number" });
  if (rows.length === 0) throw new InputError({ file, message: "has a header and no rows" });
  const times_s = Float64Array.from(new Set(rows.map(({ t_s }) => t_s))).sort();
  const usual_s = quantile(times_s.subarray(1).map((t_s, i) => t_s - times_s[i]), 0.5);
  if (usual_s >= MAX_FRAME_S) {
    const message = `its frames are ${usual_s} s apart; give times in seconds, with ten frames a second or more`;
    throw new InputError({ file, key: "t_s", message });
  }
  return rows.map(({ t_s, tile: name, kg, line }) => {
    const fail = (key: string, message: string): never => {
      throw new InputError({ file, line, key, message });
    };
    if (kg < LOAD_KG.least || kg > LOAD_KG.most) fail("kg", `${kg} is not a load in kilograms that a tile can bear`);
    if (Math.abs(t_s) > MAX_TIME_S) fail("t_s", `${t_s} is too large for a time in seconds`);
    return { t_s, kg, tile: plan.named(name) ?? fail("tile", `${quote(name)} is not in ${tilesFile}`) };
  });
}
