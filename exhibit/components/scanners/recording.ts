// Runs recorded scans through the edge's background and the brain's tracker, as they would have come live.
import { LegTracker } from "../../../brain/room/legs/tracker.ts";
import { Background } from "../../../edge/scanners/background.ts";
import type { Fan } from "../../../edge/scanners/scan.ts";
import type { ScannerPose } from "../../../mqtt/topics/scanners.ts";

export interface RecordedScanner {
  readonly pose: ScannerPose;
  /** Of each beam, in rising order. */
  readonly angles_deg: readonly number[];
  readonly scans: readonly { readonly t_s: number; readonly ranges_m: ArrayLike<number> }[];
}

export interface TrackRow {
  readonly t_s: number;
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
}

const SAMPLE_HZ = 10;
/** Times that differ by less than this are the same. */
const SAME_S = 1e-4;
/** How often the tracker is told of each background. */
const SURVEY_S = 2;

function fanOf(angles_deg: readonly number[]): Fan {
  const count = angles_deg.length;
  return { first_deg: angles_deg[0], step_deg: (angles_deg[count - 1] - angles_deg[0]) / (count - 1), count };
}

/** Each person's place at every multiple of 0.1 s, from the scans up to that time and no later ones. */
export function* trackScans(scanners: readonly RecordedScanner[]): Generator<TrackRow> {
  const tracker = new LegTracker();
  const scans = scanners.flatMap(({ pose, angles_deg, scans }, i) => {
    const source = {
      name: String(i),
      pose,
      angles_deg,
      background: new Background(fanOf(angles_deg)),
      due_s: -Infinity,
    };
    return scans.map(({ t_s, ranges_m }) => ({ t_s, ranges_m, source }));
  }).sort((a, b) => a.t_s - b.t_s);

  for (const [i, { t_s, ranges_m, source }] of scans.entries()) {
    const { name, pose, angles_deg, background } = source;
    const foreground = background.step(t_s, { angles_deg, ranges_m, duration_ms: 0 });
    if (t_s >= source.due_s && !background.isLearning) {
      tracker.survey(name, background.surroundings());
      source.due_s = t_s + SURVEY_S;
    }
    tracker.step(t_s, name, pose, foreground);
    const until_s = scans[i + 1] ? scans[i + 1].t_s - SAME_S : t_s + SAME_S;
    for (let sample = Math.ceil((t_s - SAME_S) * SAMPLE_HZ); sample / SAMPLE_HZ < until_s; sample++) {
      const tracks = tracker.tracks(sample / SAMPLE_HZ);
      // Nobody appears between two scans, however long the pause.
      if (tracks.length === 0) break;
      for (const { id, x_m, y_m } of tracks) yield { t_s: sample / SAMPLE_HZ, id, x_m, y_m };
    }
  }
}
