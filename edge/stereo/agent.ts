import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { EYES, MAX_PATCH_PIXELS, PATCHES } from "../../mqtt/topics/vision.ts";
import type { EdgeContext } from "../link/context.ts";
import { Alignment } from "./alignment.ts";
import { filesOf, watchCameras } from "./cameras.ts";
import { type StereoConfig, stereoConfig, withTwinLinks } from "./config.ts";
import { readReel } from "./reel.ts";
import { Retina } from "./retina.ts";
import { servePatches } from "./server.ts";

export const isServed = ({ patch }: StereoConfig): boolean => patch[0] * patch[1] > MAX_PATCH_PIXELS;

export const stereoAgent: AgentKind<StereoConfig, EdgeContext> = {
  kind: "stereo",
  description: "Reads a pair of cameras, videos or folders of images, lines them up, and cuts a patch for each eye.",
  absence: "The visual maps stop growing.",
  needs: (config) => ({
    programs: ["ffmpeg"],
    network: isServed(config),
    devices: config.cameras.flatMap((camera) => camera.kind === "device" ? camera.path : []),
  }),
  files: ({ cameras }, { folder }) =>
    cameras.flatMap((camera) => camera.kind === "file" ? filesWithin(folder, camera.path) : []),
  onTwin(config, { id, isLive }) {
    if (isServed(config) && !isLive) {
      throw new InputError(`${id}'s patches need its server, which needs real time; use up to 64 by 64`);
    }
    return withTwinLinks(config);
  },
  config: stereoConfig,

  async checkFiles(config, { folder }) {
    const files = filesOf(config, folder);
    return files.length > 0 ? [`${(await readReel(files, config.picture)).length} pairs of pictures`] : [];
  },

  async start(config, context) {
    const { picture, patch, coding, offset_px } = config;
    const retina = new Retina(config);
    const alignment = new Alignment(...picture);
    const server = isServed(config) ? await servePatches(config.server, context) : undefined;
    let pairs = 0;
    let vertical_px = config.vertical_px === "auto" ? 0 : config.vertical_px;
    const announce = (): void => context.bus.publish(EYES, { patch, coding, offset_px, vertical_px, url: server?.url });
    announce();
    await watchCameras(config, context, (pair) => {
      pairs++;
      if (config.vertical_px === "auto") {
        alignment.add(pair);
        if (vertical_px !== alignment.vertical_px) {
          vertical_px = alignment.vertical_px;
          announce();
        }
      }
      const grey = retina.see(pair, vertical_px);
      if (server) server.send(grey);
      else context.bus.publish(PATCHES, { width: patch[0], height: patch[1], grey });
    });
    context.report(() => [
      { name: "pairs", label: "Pairs of pictures", value: pairs },
      { name: "vertical_px", label: "Vertical misalignment", value: vertical_px, unit: "px" },
    ]);
  },
};

/** A file, or the files in a folder. */
function filesWithin(folder: string, path: string): string[] {
  if (!statSync(resolve(folder, path), { throwIfNoEntry: false })?.isDirectory()) return [path];
  const entries = readdirSync(resolve(folder, path), { withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).map(({ name }) => join(path, name));
}
