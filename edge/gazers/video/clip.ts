import { Failure } from "../../../core/errors.ts";
import { convert } from "../../video/ffmpeg.ts";
import type { Feed, FeedContext } from "./feed.ts";

const MAX_BYTES = 64e6;
const ENCODE_MS = 60_000;

/** Records a feed from its next picture on, and returns an MP4 file that browsers play. */
export async function recordClip(
  feed: Feed,
  length_s: number,
  { clock, signal }: Pick<FeedContext, "clock" | "signal">,
): Promise<Uint8Array> {
  await feed.next();
  const pictures: Uint8Array[] = [];
  let bytes = 0;
  const stop = feed.watch((jpeg) => {
    bytes += jpeg.length;
    if (bytes <= MAX_BYTES) pictures.push(jpeg);
  });
  await clock.sleep(1000 * length_s, signal);
  stop();
  if (pictures.length === 0) throw new Failure(`${feed.name} has no video: it stopped during the clip`);
  if (bytes > MAX_BYTES) throw new Failure(`the clip's pictures pass ${MAX_BYTES / 1e6} MB; ask for a shorter one`);

  const late = new AbortController();
  const cancel = clock.after(ENCODE_MS, () => late.abort());
  const args = [
    "-f",
    "jpeg_pipe",
    "-framerate",
    (pictures.length / length_s).toFixed(3),
    "-i",
    "pipe:0",
    "-c:v",
    "libx264",
    "-preset",
    "veryfast",
    "-pix_fmt",
    "yuv420p",
    "-threads",
    "1",
    // An ordinary MP4 file has its index written last, which a pipe does not allow.
    "-movflags",
    "frag_keyframe+empty_moov",
    "-f",
    "mp4",
    "pipe:1",
  ];
  return await convert(args, pictures, AbortSignal.any([signal, late.signal])).finally(cancel);
}
