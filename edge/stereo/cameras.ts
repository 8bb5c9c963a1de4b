import { resolve } from "node:path";
import { recordCutter } from "../../core/records.ts";
import type { EdgeContext } from "../link/context.ts";
import { Link, type LinkEvents } from "../link/link.ts";
import { dialProgram } from "../link/program.ts";
import { QUIET } from "../video/ffmpeg.ts";
import { inputArguments, withoutSecrets } from "../video/source.ts";
import type { StereoConfig } from "./config.ts";
import { eyeFilter, RAW_GREY } from "./frames.ts";
import { pairAt, readReel } from "./reel.ts";
import type { Pair } from "./retina.ts";

/** The twin renders one pair for each byte that it is sent. */
export const STEREO_DEVICE = "cameras";
/** A network camera may take some seconds to send its first key frame. */
const STALL_S = 10;
const RETRY_MS = 1000;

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
  let [cut, silent_s, fault]: [(bytes: Uint8Array) => void, number, string?] = [() => {}, 0];
  const events: LinkEvents = {
    up: () =>
      cut = recordCutter(2 * picture[0] * picture[1], (pair) => {
        [silent_s, fault] = [0, undefined];
        alerts.clear("cameras");
        see(pair);
      }),
    down: (reason) => fault = withoutSecrets(reason).replace(/ @ 0x\w+/g, ""),
    data: (bytes) => cut(bytes),
    pause_ms: () => RETRY_MS,
  };
  const isTwin = cameras[0].kind === "twin";
  const link = isTwin
    ? context.link({ name: STEREO_DEVICE, address: { scheme: "twin" }, baud: 0 }, events)
    : new Link(dialProgram({ command: "ffmpeg", args: captureArguments(config), from: "ffmpeg" }), events, context);
  if (isTwin) clock.every(1000 / rate_hz, () => link.write(Uint8Array.of(1)));
  clock.every(1000, () => {
    if (++silent_s % STALL_S !== 0) return;
    const effect = "The visual maps wait. Check the cameras and their cables.";
    if (silent_s === STALL_S) {
      alerts.raise("cameras", `The stereo cameras give no pictures${fault ? `: ${fault}` : ""}. ${effect}`);
    }
    link.reopen("they went quiet");
  });
}

/** One process reads both, which keeps them in step. */
function captureArguments({ cameras, picture, rate_hz }: StereoConfig): string[] {
  const eyes = ([0, 1] as const).map((eye) => {
    const [input, half] = cameras.length === 1 ? [0, eye] : [eye, undefined];
    return `[${input}:v]fps=${rate_hz},${eyeFilter(picture, half)}[eye${eye}]`;
  });
  const graph = [...eyes, "[eye0][eye1]vstack=shortest=1"].join(";");
  return [...QUIET, ...cameras.flatMap((camera) => inputArguments(camera, "")), "-filter_complex", graph, ...RAW_GREY];
}
