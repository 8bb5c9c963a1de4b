import { Backoff } from "../../../core/backoff.ts";
import type { Cancel } from "../../../core/clock.ts";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { EdgeContext } from "../../link/context.ts";
import { refuseInSimulation } from "../../link/simulation.ts";
import { convert, type Ffmpeg, startFfmpeg } from "../../video/ffmpeg.ts";
import { inputArguments } from "../../video/source.ts";
import type { VideoConfig } from "./config.ts";
import { PartSplitter } from "./mjpeg.ts";
import { fromPpm, type Picture, toPpm, turnedOver } from "./picture.ts";
import type { TwinCamera } from "./twin_camera.ts";

/** A network camera may take some seconds to send its first key frame. */
export const STALL_MS = { first: 10_000, later: 4000 };
/** Opening a source is slow, so it stays open for a while after its last use. */
const LINGER_MS = 8000;
const DECODE_MS = 5000;

export type FeedContext = Pick<EdgeContext, "clock" | "alerts" | "signal" | "site" | "defer" | "fail">;

/** One gazer's video. ffmpeg runs only while someone wants pictures, or to learn whether a fault has ended. */
export class Feed {
  readonly #watchers = new Set<(jpeg: Uint8Array) => void>();
  readonly #waiters = new Set<(problem: string) => void>();
  #supervising: Promise<void> | undefined;
  #wantedUntil_ms = 0;

  constructor(
    readonly name: string,
    readonly config: VideoConfig,
    private readonly context: FeedContext,
    private readonly twin?: TwinCamera,
  ) {
    if (twin === undefined) refuseInSimulation(context.site, `the video of ${name}`);
    context.defer(() => this.#supervising);
  }

  /** Calls back with each picture as a JPEG file, through any faults. */
  watch(listener: (jpeg: Uint8Array) => void): Cancel {
    this.#watchers.add(listener);
    this.#supervising ??= this.#supervise().catch(this.context.fail).finally(() => this.#supervising = undefined);
    return () => {
      this.#watchers.delete(listener);
      this.#wantedUntil_ms = this.context.clock.now_ms() + LINGER_MS;
    };
  }

  /** The next picture as a JPEG file. Rejects with a `Failure` that says why there is none. */
  async next(): Promise<Uint8Array> {
    const { promise, resolve, reject } = Promise.withResolvers<Uint8Array>();
    const refuse = (problem: string): void => reject(new Failure(`${this.name} has no video: ${problem}`));
    this.#waiters.add(refuse);
    const cancels = [this.watch(resolve), this.context.clock.after(STALL_MS.first, () => refuse("no picture comes"))];
    try {
      return await promise;
    } finally {
      this.#waiters.delete(refuse);
      cancels.forEach((cancel) => cancel());
    }
  }

  /** The pixels of a picture that was taken after this call. */
  async fresh(): Promise<Picture> {
    const { clock, signal } = this.context;
    await clock.sleep(1000 * this.config.latency_s);
    if (this.twin) {
      const picture = await this.twin.picture();
      if (picture === undefined) throw new Failure(`${this.name} has no video: no twin is running`);
      return this.config.upside_down ? turnedOver(picture) : picture;
    }
    const jpeg = await this.next();
    const late = new AbortController();
    const cancel = clock.after(DECODE_MS, () => late.abort());
    const args = ["-f", "jpeg_pipe", "-i", "pipe:0", "-f", "image2pipe", "-c:v", "ppm", "pipe:1"];
    const picture = fromPpm(await convert(args, [jpeg], AbortSignal.any([signal, late.signal])).finally(cancel));
    if (picture === undefined) throw new Failure(`${this.name} has no video: ffmpeg cannot decode its picture`);
    return picture;
  }

  async #supervise(): Promise<void> {
    const { clock, alerts, signal } = this.context;
    const backoff = new Backoff({ first_ms: 500, longest_ms: 8000 });
    const alert = `video-${this.name}`;
    let alerted = false;
    while (!signal.aborted) {
      const problem = await this.#run(() => {
        alerts.clear(alert);
        alerted = false;
        backoff.reset();
      }).catch((error) => error instanceof Failure ? causeOf(error) : Promise.reject(error));
      if (problem === undefined && this.#watchers.size === 0) break;
      if (problem === undefined || signal.aborted) continue;
      const effect = "The screen has no pictures from it. Check the camera and its cable.";
      if (!alerted) alerts.raise(alert, `The gazer ${this.name} has no video: ${problem}. ${effect}`);
      alerted = true;
      this.#waiters.forEach((refuse) => refuse(problem));
      await clock.sleep(backoff.next_ms(), signal);
    }
    this.#waiters.forEach((refuse) => refuse("the agent is stopping"));
  }

  /** Resolves to what went wrong, or to nothing once the pictures are no longer wanted. */
  async #run(flowing: () => void): Promise<string | undefined> {
    const { clock, signal, site } = this.context;
    const ending = new AbortController();
    const splitter = new PartSplitter();
    let outcome: { problem?: string } | undefined;
    const end = (problem?: string): void => {
      outcome ??= { problem };
      ending.abort();
    };
    let stalled_ms = clock.now_ms() + STALL_MS.first;
    const args = [...inputArguments(this.config.source, site.folder), ...this.#outputArguments()];
    const ffmpeg = startFfmpeg(args, (bytes) => {
      for (const jpeg of splitter.push(bytes)) {
        flowing();
        stalled_ms = clock.now_ms() + STALL_MS.later;
        this.#watchers.forEach((listener) => listener(jpeg));
        if (this.#watchers.size === 0 && clock.now_ms() > this.#wantedUntil_ms) end();
      }
    }, AbortSignal.any([signal, ending.signal]));
    const cancels = [
      clock.every(500, () => clock.now_ms() > stalled_ms && end("no picture comes")),
      ...this.twin ? [this.#pump(this.twin, ffmpeg)] : [],
    ];
    const problem = await ffmpeg.ended;
    cancels.forEach((cancel) => cancel());
    return outcome ? outcome.problem : problem ?? "the stream has ended";
  }

  #pump(twin: TwinCamera, ffmpeg: Ffmpeg): Cancel {
    let busy = false;
    return this.context.clock.every(1000 / this.config.rate_hz, () => {
      if (busy) return;
      busy = true;
      twin.picture().then((picture) => picture && ffmpeg.write(toPpm(picture))).finally(() => busy = false);
    });
  }

  #outputArguments(): string[] {
    const { width, rate_hz, upside_down } = this.config;
    const filters = [
      ...this.twin ? [] : [`fps=${rate_hz}`],
      // Analogue capture has pixels that are not square, and calibration needs them to be.
      `scale=w='2*trunc(min(${width},iw*sar)/2)':h='2*round(ow/dar/2)'`,
      "setsar=1",
      ...upside_down ? ["hflip", "vflip"] : [],
    ];
    return [
      "-an",
      "-vf",
      filters.join(),
      "-pix_fmt",
      "yuvj420p",
      "-c:v",
      "mjpeg",
      "-q:v",
      "5",
      "-threads",
      "1",
      "-flush_packets",
      "1",
      "-f",
      "mpjpeg",
      "pipe:1",
    ];
  }
}
