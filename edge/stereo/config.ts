import { z } from "zod";
import { LOOPBACK, portNumber } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../core/login.ts";
import type { Listener } from "../../core/tls.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { type VideoSource, videoSource } from "../video/source.ts";
import type { RetinaDesign } from "./retina.ts";

export interface StereoConfig extends RetinaDesign {
  /** The left and the right, or one that has both side by side. */
  readonly cameras: readonly VideoSource[];
  readonly rate_hz: number;
  readonly vertical_px: number | "auto";
  readonly server: Login & Listener & { readonly port: number };
}

/** The paper's. */
export const USUAL_RETINA: RetinaDesign = {
  picture: [160, 120],
  patch: [26, 26],
  offset_px: 0,
  coding: "on-off",
  threshold: 32,
};

export function stereoConfig(): ConfigSchema<StereoConfig> {
  const size = (usual: readonly [number, number]) =>
    z.tuple([z.int().min(4).max(640), z.int().min(4).max(480)]).default([...usual]);
  return z.strictObject({
    cameras: z.array(videoSource).min(1).max(2).describe(
      "The left and the right, or one that has both side by side: `/dev/videoN`, an `rtsp://` address, `twin`, or " +
        "`file:PATH` of a video or a folder of images.",
    ),
    picture: size(USUAL_RETINA.picture).describe("Width and height, to which each picture is scaled and cropped."),
    rate_hz: z.number().min(1).max(100).default(30).describe("Pairs a second."),
    vertical_px: z.union([z.int().min(-100).max(100), z.literal("auto")], { error: "must be a whole number, or auto" })
      .default("auto").describe("How much lower things appear in the right picture."),
    patch: size(USUAL_RETINA.patch).describe("Width and height of what is cut from the middle of each."),
    offset_px: z.int().min(-320).max(320).default(0).describe("How much further left the right patch is cut."),
    coding: z.enum(["raw", "on-off"]).default(USUAL_RETINA.coding).describe("`on-off` keeps only pixels that change."),
    threshold: z.int().min(0).max(254).default(USUAL_RETINA.threshold).describe("By more than this, of 255."),
    server: z.strictObject({ port: portNumber.default(0).describe("0 takes any free port."), ...LISTENER_KEYS })
      .superRefine(checkListener).prefault({ listen: LOOPBACK }).describe(
        "For patches that are too large for the broker.",
      ),
  }).superRefine(({ cameras, picture, patch, offset_px }, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    if (context.issues.length > 0) return;
    if (new Set(cameras.map(({ kind }) => kind === "stream" ? "device" : kind)).size > 1) {
      refuse("cameras", "must both be files, both be cameras, or be the twin");
    }
    if (patch[0] > picture[0] || patch[1] > picture[1]) {
      refuse("patch", `must fit in the picture, ${picture.join(" by ")}`);
    } else if (Math.abs(offset_px) > (picture[0] - patch[0]) / 2) {
      refuse("offset_px", `takes the patch out of the picture; use up to ${picture[0] - patch[0] >> 1}`);
    }
  });
}

/** Files stay, since reading them touches no device. */
export function withTwinLinks(config: StereoConfig): StereoConfig {
  return config.cameras[0].kind === "file" ? config : { ...config, cameras: [{ kind: "twin" }] };
}
