// The turning head of a simulated scanner, which measures the room a few samples at a time.
import type { Random } from "../../../../core/random.ts";
import type { ScannerConfig } from "../../../../edge/scanners/config.ts";
import type { Sample } from "../../../../edge/scanners/scan.ts";
import type { ScannerFault, ScannerPose } from "../../../../mqtt/topics/scanners.ts";
import { castRays, type Flaws, measured, type Slice } from "./rays.ts";

const LDROBOT = { turns_hz: 10, samples_hz: 4500, reach_m: 12, noise_m: 0.01, lost: 0.02, mixed: 0.1 };
/** The rates are the makers'. The RPLIDAR is an A1, which is the coarsest. */
const BUILDS: Readonly<Record<ScannerConfig["model"], Flaws & { turns_hz: number; samples_hz: number }>> = {
  ld06: LDROBOT,
  ld19: LDROBOT,
  rplidar: { turns_hz: 5.5, samples_hz: 2000, reach_m: 12, noise_m: 0.015, lost: 0.04, mixed: 0.05 },
};
/** How far a motor's speed is from its rating. */
const SPEED_SPREAD = 0.02;
const KNOCK_DEG = 10;
/** The range of whatever covers a blocked scanner. */
const COVER_M = 0.08;

export class Head {
  fault: ScannerFault = "none";
  readonly speed_deg_s: number;
  #clockwise_deg: number;
  /** The part of a sample that is left over from the last step. */
  #owed = 0;

  constructor(readonly config: ScannerConfig, private readonly mounted: ScannerPose, readonly random: Random) {
    this.speed_deg_s = 360 * BUILDS[config.model].turns_hz * random.normal(1, SPEED_SPREAD);
    this.#clockwise_deg = random.uniform(0, 360);
  }

  get pose(): ScannerPose {
    return { ...this.mounted, yaw_deg: this.mounted.yaw_deg + (this.fault === "knocked" ? KNOCK_DEG : 0) };
  }

  step(dt_s: number, slice: Slice): Sample[] {
    if (this.fault === "stopped") return [];
    const build = BUILDS[this.config.model];
    this.#owed += dt_s * build.samples_hz;
    const count = Math.floor(this.#owed);
    this.#owed -= count;
    const first_deg = this.#clockwise_deg;
    const step_deg = this.speed_deg_s / build.samples_hz;
    this.#clockwise_deg = (first_deg + count * step_deg) % 360;
    const sense = this.config.upside_down ? 1 : -1;
    const true_m = castRays(this.pose, { first_deg: sense * first_deg, step_deg: sense * step_deg, count }, slice);
    if (this.fault === "blocked") true_m.fill(COVER_M);
    const samples: Sample[] = [];
    for (const range_m of measured(true_m, build, this.random)) {
      samples.push({ clockwise_deg: (first_deg + samples.length * step_deg) % 360, range_m });
    }
    return samples;
  }
}
