import { resolve } from "node:path";
import { z } from "zod";
import { addressWithoutSecrets } from "./addresses.ts";
import type { Argument } from "./ffmpeg.ts";
import { type CaptureMode, MODE_RULE, modeArguments, parseMode } from "./mode.ts";

export type VideoSource =
  | { readonly kind: "twin" }
  | { readonly kind: "device"; readonly path: string; readonly mode: CaptureMode }
  | { readonly kind: "file"; readonly path: string }
  | { readonly kind: "stream"; readonly url: string };

const SCHEMES = ["rtsp", "rtsps", "rtmp", "http", "https"];
/** What those are carried on. A playlist from the network can then not name a local file. */
const NETWORK_PROTOCOLS = "rtsp,rtsps,rtmp,rtp,http,https,tls,tcp,udp,crypto";
const RULE = "must be /dev/videoN, file:PATH, twin, or an address that starts with one of " +
  SCHEMES.map((scheme) => `${scheme}://`).join(", ");

/** Returns the rule that the text breaks, if it is no source. */
function parseSource(text: string): VideoSource | string {
  if (/\p{Cc}/u.test(text)) return RULE;
  if (text === "twin") return { kind: "twin" };
  const [, device, query] = /^(\/dev\/[^?]*)(?:\?(.*))?$/s.exec(text) ?? [];
  if (device) {
    const mode = query === undefined ? {} : parseMode(query);
    return mode ? { kind: "device", path: device, mode } : `a device ${MODE_RULE}`;
  }
  const path = /^file:(?:\/\/(?=\/))?(.+)$/.exec(text)?.[1];
  if (path) return { kind: "file", path };
  const url = URL.parse(text);
  return url?.host && SCHEMES.includes(url.protocol.slice(0, -1)) ? { kind: "stream", url: url.href } : RULE;
}

export const videoSource: z.ZodType<VideoSource, string> = z.string().max(2000).transform((text, context) => {
  const source = parseSource(text);
  if (typeof source !== "string") return source;
  context.addIssue({ code: "custom", message: source });
  return z.NEVER;
});

/**
 * ffmpeg's options for reading a source. The user's text is one argument, and always starts with a known prefix. A
 * device is asked for the `needed` size and rate, unless the source gives its own.
 */
export function inputArguments(source: VideoSource, folder: string, needed: CaptureMode = {}): Argument[] {
  switch (source.kind) {
    case "twin":
      return ["-probesize", "32", "-f", "ppm_pipe", "-i", "pipe:0"];
    case "device":
      return ["-f", "v4l2", ...modeArguments(source.mode, needed), "-i", source.path];
    case "file":
      return ["-re", "-stream_loop", "-1", "-protocol_whitelist", "file", "-i", `file:${resolve(folder, source.path)}`];
    case "stream":
      return streamArguments(source.url);
  }
}

/**
 * Every user of the PC can read a process's arguments, and the address may hold a password. So ffmpeg reads it from a
 * pipe, as a playlist of one item for its concat demuxer. The playlist's `option` needs ffmpeg 5.
 */
function streamArguments(url: string): Argument[] {
  const playlist = [
    "ffconcat version 1.0",
    `file '${url.replaceAll("'", "'\\''")}'`,
    ...url.startsWith("rtsp") ? ["option rtsp_transport tcp"] : [],
    "option analyzeduration 500000",
    `option protocol_whitelist ${NETWORK_PROTOCOLS}`,
    "",
  ].join("\n");
  return [
    "-f",
    "concat",
    "-safe",
    "0",
    "-protocol_whitelist",
    "pipe",
    // The item has been analysed when it was opened.
    "-probesize",
    "32",
    "-analyzeduration",
    "1",
    "-i",
    { piped: playlist, name: addressWithoutSecrets(url) },
  ];
}
