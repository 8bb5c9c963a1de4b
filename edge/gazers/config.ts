import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { LOOPBACK, portNumber } from "../../core/listen.ts";
import { checkListener, LISTENER_KEYS, type Login } from "../../core/login.ts";
import type { Listener } from "../../core/tls.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { SETTING_KEYS, type Settings } from "../../mqtt/topics/gazers.ts";
import { type Mount, mountSchema } from "../aiming/mount.ts";
import { type Motion, motionSchema } from "../aiming/pointer.ts";
import { PATCH_KEYS, type PatchConfig, TRAVEL_KEYS, type TravelConfig } from "../lights/patch.ts";
import { type VideoConfig, videoSchema } from "./video/config.ts";
import { type CameraConfig, cameraSchema, chainProblem, lineName, modelOf, onTwinLink } from "./visca/config.ts";
import { settingsProblem } from "./visca/settings.ts";

export interface GazerConfig {
  readonly mount: Mount;
  readonly camera: CameraConfig;
  readonly head?: PatchConfig & TravelConfig;
  readonly video?: VideoConfig;
  readonly settings: Settings;
}

export interface PicturesConfig extends Login, Listener {
  readonly enabled: boolean;
  /** For how many seconds pictures are kept. */
  readonly keep: number;
  readonly disk_mb: number;
  readonly port: number;
}

export interface GazersConfig {
  readonly gazers: Readonly<Record<string, GazerConfig>>;
  readonly motion: Motion;
  readonly pictures: PicturesConfig;
}

const gazerSchema = z.strictObject({
  mount: mountSchema,
  camera: cameraSchema,
  head: z.strictObject({ ...PATCH_KEYS, ...TRAVEL_KEYS }).optional()
    .describe("A DMX head in one of the lights agent's universes. Default: the camera's own pan and tilt."),
  video: videoSchema.optional(),
  settings: z.strictObject(SETTING_KEYS).default({}).describe("Exposure and picture effects to start with."),
});

const picturesSchema = z.strictObject({
  enabled: z.boolean().default(false).describe("Lets pictures of visitors be watched and stored."),
  keep: duration("1h").describe("Snapshots and clips are deleted after this long."),
  disk_mb: z.number().min(1).max(100_000).default(500).describe("Past this, the oldest are deleted sooner."),
  port: portNumber.default(0).describe("0 takes any free port."),
  ...LISTENER_KEYS,
}).superRefine(checkListener).prefault({ listen: LOOPBACK }).describe(
  "Live video, snapshots and clips. Calibration works without.",
);

export function gazersConfig(): ConfigSchema<GazersConfig> {
  return z.strictObject({
    gazers: z.record(identifier, gazerSchema).describe("The gazers, by name."),
    motion: motionSchema.describe("The limits on how the heads move."),
    pictures: picturesSchema,
  }).superRefine(({ gazers }, context) => {
    const refuse = (path: string[], message: string): void =>
      context.addIssue({ code: "custom", path: ["gazers", ...path], message });
    if (Object.keys(gazers).length === 0) refuse([], "needs at least one");
    // A part that has a problem of its own is still as it was written.
    const read = Object.entries(gazers).filter(([name]) => !context.issues.some(({ path }) => path?.[1] === name));
    read.forEach(([name, { camera, head, settings }], i) => {
      const { pan, tilt } = modelOf(camera);
      if (!head && !(pan && tilt)) refuse([name], `a ${camera.model} cannot turn by itself, so it needs a head`);
      const idle = settingsProblem(settings);
      if (idle) refuse([name, "settings"], idle);
      const neighbours = read.slice(0, i).filter(([other, its]) =>
        lineName(other, its.camera) === lineName(name, camera)
      );
      const clash = neighbours.map(([other, its]) => chainProblem(camera, other, its.camera)).find(Boolean);
      if (clash) refuse([name, "camera"], clash);
    });
  });
}

/** The same config with the twin behind every link and every source of video. */
export function withTwinLinks(config: GazersConfig): GazersConfig {
  const gazers = Object.entries(config.gazers).map(([name, gazer]): [string, GazerConfig] => [name, {
    ...gazer,
    camera: onTwinLink(name, gazer.camera),
    video: gazer.video && { ...gazer.video, source: { kind: "twin" } },
  }]);
  return { ...config, gazers: Object.fromEntries(gazers) };
}

/** For virtual time, where nobody can watch. */
export function withoutPictures(config: GazersConfig): GazersConfig {
  return { ...config, pictures: { ...config.pictures, enabled: false } };
}
