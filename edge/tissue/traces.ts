import { eachSide, type Sided } from "../../mqtt/topics/tissue.ts";
import type { Electrodes, Reduced } from "./electrodes.ts";

const SWEEP_MS = 250;
type Peaks = Sided<(number | null)[]>;

/** Returns a function that reduces the filtered signals to a peak for each millisecond, and hands on each sweep of them. */
export function tracer({ rate_hz, detectors }: Electrodes, show: (peaks: Peaks) => void): (reduced: Reduced) => void {
  let peaks: Peaks = eachSide(() => []);
  const peak = [0, 0];
  let bins = 1;
  let isBlanked = true;
  return ({ first, filtered, blanked }) => {
    for (let i = 0; i < blanked.length; i++) {
      for (let side = 0; side < 2; side++) {
        if (Math.abs(filtered[side][i]) > Math.abs(peak[side])) peak[side] = filtered[side][i];
      }
      isBlanked &&= blanked[i] === 1;
      if (1000 * (first + i + 1) < bins * rate_hz) continue;
      peaks.forEach((own, side) =>
        own.push(isBlanked ? null : Math.round(100 * peak[side] / detectors[side].threshold))
      );
      peak.fill(0);
      isBlanked = true;
      if (bins++ % SWEEP_MS !== 0) continue;
      show(peaks);
      peaks = eachSide(() => []);
    }
  };
}
