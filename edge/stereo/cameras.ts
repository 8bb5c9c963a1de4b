import { resolve } from "node:path";
import type { EdgeContext } from "../link/context.ts";
import type { Argument } from "../video/ffmpeg.ts";
import { watchFrames } from "../video/frames.ts";
import { inputArguments } from "../video/source.ts";
import type { StereoConfig } from "./config.ts";
import { eyeFilter, RAW_GREY } from "./frames.ts";
import { pairAt, readReel } from "./reel.ts";
import type { Pair } from "./retina.ts";

export const STEREO_DEVICE = "cameras";
/** Counts time from the first pair. A gap counts as a second at most, or a step of the PC's clock would be filled. */
const FROM_ZERO = "setpts='if(N,PREV_OUTPTS+clip(PTS-PREV_INPTS,0,1/TB),0)'";

export function filesOf({ cameras }: StereoConfig, folder: string): string[] {
  return cameras.flatMap((camera) => camera.kind === "file" ? resolve(folder, camera.path) : []);
}

/** Calls back with pair after pair, through any faults, until the agent stops. */
export async function watchCameras(
  config: StereoConfig,
  context: EdgeContext,
  see: (pair: Pair) => void,
): Promise<void> {
  const { clock, alerts, site } = context;
  const { cameras, picture, rate_hz } = config;
  if (cameras[0].kind === "file") {
    const reel = await clock.waitFor(readReel(filesOf(config, site.folder), picture));
    let turn = 0;
    return void clock.every(1000 / rate_hz, () => see(pairAt(reel, turn++)));
  }
  watchFrames({
    name: STEREO_DEVICE,
    rate_hz,
    bytes: 2 * picture[0] * picture[1],
    see,
    args: cameras[0].kind === "twin" ? undefined : captureArguments(config),
    stalled(cause) {
      const effect = "The visual maps wait. Check the cameras and their cables.";
      alerts.raise("cameras", `The stereo cameras give no pictures${cause}. ${effect}`);
    },
    resumed: () => alerts.clear("cameras"),
  }, context);
}

/** One process reads both cameras, and pairs their pictures by the time at which each was taken. */
export function captureArguments({ cameras, picture, rate_hz }: StereoConfig): Argument[] {
  const isSideBySide = cameras.length === 1;
  const needed = { size: [isSideBySide ? 2 * picture[0] : picture[0], picture[1]], rate_hz } as const;
  // Linux stamps the pictures of all devices by one clock. A stream counts from its own start, so its pictures are
  // stamped as they arrive, and then so are those of a device beside it.
  const needsStamps = !isSideBySide && cameras.some(({ kind }) => kind === "stream");
  const stamps = needsStamps ? ["-use_wallclock_as_timestamps", "1"] : [];
  const inputs = cameras.flatMap((camera) => [...stamps, ...inputArguments(camera, "", needed)]);
  const eyes = ([0, 1] as const).map((eye) =>
    isSideBySide ? `[0:v]${eyeFilter(picture, eye)}[eye${eye}]` : `[${eye}:v]${eyeFilter(picture)}[eye${eye}]`
  );
  const graph = [...eyes, `[eye0][eye1]vstack=shortest=1,${FROM_ZERO},fps=${rate_hz}`].join(";");
  // Without -copyts, ffmpeg takes each input's first picture as time zero, however long it took to open.
  return ["-copyts", ...inputs, "-filter_complex", graph, ...RAW_GREY];
}
