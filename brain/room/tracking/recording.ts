import type { FloorPlan } from "../../../core/floor_plan.ts";
import { COASTING_S, SAME_S, type Sighting, Tracker } from "./tracker.ts";

export interface LoadRow {
  readonly t_s: number;
  /** An index into the plan's tiles. */
  readonly tile: number;
  readonly kg: number;
}

export interface TrackRow extends Sighting {
  readonly t_s: number;
}

const SAMPLE_HZ = 10;
/** How many samples later a sample is written: 0.2 s. */
const LAG_SAMPLES = 2;

/** Loads under this are noise, and a live floor reports them as 0. */
const MIN_KG = 3;
/** The frame period that is assumed until the recording shows its own: that of the slowest floor. */
const MAX_PERIOD_S = 0.1;
const MIN_PERIOD_S = 0.01;
/** Rows this far into a cycle are still of its frame. */
const FRAME_SHARE = 0.97;
/** An empty frame has no rows, so a silence of more than this many periods is an empty floor, not a late frame. */
const SILENT_PERIODS = 2.5;

/** Runs the live tracker over recorded loads, and gives each person's place at every multiple of 0.1 s. */
export function* trackRecording(plan: FloorPlan, rows: readonly LoadRow[]): Generator<TrackRow> {
  const tracker = new Tracker(plan);
  let sample = -Infinity;
  let latest_s = -Infinity;
  // A sample is written just before the first frame that it may not see.
  function* writeBefore(t_s: number): Generator<TrackRow> {
    for (; sample / SAMPLE_HZ <= latest_s + SAME_S; sample++) {
      if ((sample + LAG_SAMPLES) / SAMPLE_HZ + SAME_S >= t_s) return;
      for (const sighting of tracker.hindsight(sample / SAMPLE_HZ)) yield { t_s: sample / SAMPLE_HZ, ...sighting };
    }
    sample = Math.max(sample, Math.ceil((t_s - SAME_S) * SAMPLE_HZ) - LAG_SAMPLES);
  }
  for (const { t_s, load_kg } of frames(plan, rows)) {
    if (latest_s === -Infinity) sample = Math.ceil((t_s - SAME_S) * SAMPLE_HZ);
    // Beyond this, adding one to a sample's number does not change it.
    if (Math.abs(t_s * SAMPLE_HZ) > Number.MAX_SAFE_INTEGER / 2) throw new RangeError(`cannot track at ${t_s} s`);
    yield* writeBefore(t_s);
    tracker.step(t_s, load_kg);
    latest_s = t_s;
  }
}

/** The frames in order, with enough empty ones in each silence, and at the end, for the tracker to let everyone go. */
function* frames(plan: FloorPlan, rows: readonly LoadRow[]): Generator<{ t_s: number; load_kg: Float32Array }> {
  const sorted = rows.toSorted((a, b) => a.t_s - b.t_s);
  const load_kg = new Float32Array(plan.count);
  let period_s = MAX_PERIOD_S;
  const read_s = new Float64Array(plan.count).fill(-Infinity);
  /** How often one tile is read. Rings and PCs may stamp one frame's rows at different moments within that. */
  let cycle_s = MIN_PERIOD_S;
  const latest_kg = new Map<number, number>();
  const sampleOf = (t_s: number): number => Math.ceil((t_s - SAME_S) * SAMPLE_HZ);
  for (let i = 0; i < sorted.length;) {
    const first_s = sorted[i].t_s;
    let t_s = first_s;
    let quickest_s = Infinity;
    for (; i < sorted.length && sorted[i].t_s < first_s + FRAME_SHARE * cycle_s; i++) {
      const { tile, kg, t_s: row_s } = sorted[i];
      const again = row_s - read_s[tile] > SAME_S;
      // A frame stops at a sample's time, or the limit on looking ahead would depend on where it ends.
      if ((again && read_s[tile] >= first_s) || sampleOf(row_s) > sampleOf(first_s)) break;
      if (again) quickest_s = Math.min(quickest_s, row_s - read_s[tile]);
      latest_kg.set(tile, Math.max(again ? 0 : latest_kg.get(tile) ?? 0, kg));
      read_s[tile] = row_s;
      t_s = row_s;
    }
    // A tile keeps its load until it is due to be read again.
    for (const [tile, kg] of latest_kg) {
      if (read_s[tile] < first_s && read_s[tile] <= t_s - FRAME_SHARE * cycle_s) latest_kg.delete(tile);
      else if (kg >= MIN_KG) load_kg[tile] = kg;
    }
    if (quickest_s <= MAX_PERIOD_S + SAME_S) cycle_s = Math.max(MIN_PERIOD_S, (cycle_s + quickest_s) / 2);
    yield { t_s, load_kg };
    load_kg.fill(0);
    const gap_s = (sorted[i]?.t_s ?? Infinity) - t_s;
    for (let quiet_s = SILENT_PERIODS * period_s; quiet_s < Math.min(gap_s - SAME_S, 2 * COASTING_S);) {
      yield { t_s: t_s + quiet_s, load_kg };
      quiet_s += period_s;
    }
    if (gap_s <= MAX_PERIOD_S + SAME_S) period_s = Math.max(MIN_PERIOD_S, (period_s + gap_s) / 2);
  }
}
