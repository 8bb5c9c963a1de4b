import { recordCutter } from "../../core/records.ts";
import type { Needs } from "../../mqtt/agent.ts";
import type { EdgeContext } from "../link/context.ts";
import { type Dial, Link, type LinkEvents } from "../link/link.ts";
import { type Argument, startFfmpeg } from "./ffmpeg.ts";
import { inputArguments, type VideoSource } from "./source.ts";

/** A network camera may take some seconds to send its first key frame. */
const STALL_S = 10;
const RETRY_MS = 1000;

export interface FrameWatch {
  /** ffmpeg's, for writing raw frames. Without them it is the twin, which renders one for each byte that it is sent. */
  readonly args?: readonly Argument[];
  /** The twin serves it by this. */
  readonly name: string;
  readonly rate_hz: number;
  /** The size of one frame. */
  readonly bytes: number;
  see(frame: Uint8Array): void;
  /** `cause` is empty, or starts with a colon. */
  stalled(cause: string): void;
  resumed(): void;
}

/** Calls back with frame after frame, through any faults, until the agent stops. */
export function watchFrames(watch: FrameWatch, context: EdgeContext): void {
  const { args, name, rate_hz } = watch;
  let cut: (bytes: Uint8Array) => void = () => {};
  let silent_s = 0;
  let fault: string | undefined;
  const events: LinkEvents = {
    up: () =>
      cut = recordCutter(watch.bytes, (frame) => {
        if (silent_s >= STALL_S) watch.resumed();
        silent_s = 0;
        fault = undefined;
        watch.see(frame);
      }),
    down: (reason) => fault = reason,
    data: (bytes) => cut(bytes),
    pause_ms: () => RETRY_MS,
  };
  const link = args
    ? new Link(dialFfmpeg(args), events, context)
    : context.link({ name, address: { scheme: "twin" }, baud: 0, writesWhileClosed: true }, events);
  if (!args) context.clock.every(1000 / rate_hz, () => link.write(Uint8Array.of(1)));
  context.clock.every(1000, () => {
    if (++silent_s % STALL_S !== 0) return;
    if (silent_s === STALL_S) watch.stalled(fault ? `: ${fault}` : "");
    link.reopen("they went quiet");
  });
}

function dialFfmpeg(args: readonly Argument[]): Dial {
  return (events) =>
    Promise.try(() => {
      const closing = new AbortController();
      const ffmpeg = startFfmpeg(args, events.data, closing.signal);
      ffmpeg.ended.then((problem) => events.closed(problem ?? "the stream has ended"));
      return { write: ffmpeg.write, close: () => closing.abort() };
    });
}

export function cameraNeeds(camera: VideoSource): Needs {
  return { programs: camera.kind === "twin" ? [] : ["ffmpeg"], devices: camera.kind === "device" ? [camera.path] : [] };
}

/** Watches one camera's red, green and blue, scaled and cropped to the picture. `effect` says what a stall does. */
export function watchCamera(
  { camera, picture: [width, height], effect, ...watch }:
    & Pick<FrameWatch, "name" | "rate_hz">
    & { camera: VideoSource; picture: readonly [number, number]; effect: string },
  context: EdgeContext,
  see: (rgb: Uint8Array) => void,
): void {
  const { alerts, site } = context;
  const filter =
    `fps=${watch.rate_hz},scale=${width}:${height}:force_original_aspect_ratio=increase,format=rgb24,crop=${width}:${height}`;
  const needed = { size: [width, height], rate_hz: watch.rate_hz } as const;
  watchFrames({
    ...watch,
    see,
    bytes: 3 * width * height,
    args: camera.kind === "twin"
      ? undefined
      : [...inputArguments(camera, site.folder, needed), "-an", "-vf", filter, "-f", "rawvideo", "pipe:1"],
    stalled: (cause) =>
      alerts.raise("cameras", `The camera gives no pictures${cause}. ${effect}. Check it and its cable.`),
    resumed: () => alerts.clear("cameras"),
  }, context);
}
