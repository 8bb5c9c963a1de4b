import { z } from "zod";
import { type VideoSource, videoSource } from "../../video/source.ts";

export interface VideoConfig {
  readonly source: VideoSource;
  readonly width: number;
  readonly rate_hz: number;
  readonly latency_s: number;
  readonly upside_down: boolean;
}

export const videoSchema: z.ZodType<VideoConfig> = z.strictObject({
  source: videoSource.describe(
    "`/dev/videoN`, an `rtsp://`, `rtmp://` or `http://` address, `file:PATH` (played in a loop) or `twin`.",
  ),
  width: z.int().min(160).max(1920).default(640).describe("A wider picture is scaled down to this."),
  rate_hz: z.number().min(1).max(30).default(10).describe("Pictures per second."),
  latency_s: z.number().min(0).max(5).default(0.4).describe(
    "The most that a picture is late. Calibration waits for it.",
  ),
  upside_down: z.boolean().default(false).describe("Turns the picture over, for a camera that hangs by its base."),
}).describe("Where its picture comes from. Calibration needs it.");
