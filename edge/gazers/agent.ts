import { resolve } from "node:path";
import { causeOf, InputError } from "../../core/errors.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { GAZERS, sight, VIEWS } from "../../mqtt/topics/gazers.ts";
import { SLOTS } from "../../mqtt/topics/lights.ts";
import { Calibrations } from "../aiming/calibrations.ts";
import { type Look, writeLook } from "../lights/fixtures/look.ts";
import { isBuiltIn } from "../lights/fixtures/read.ts";
import type { EdgeContext } from "../link/context.ts";
import { Cameras } from "./cameras.ts";
import { serveOperator, serveWizard } from "./commands.ts";
import { type GazersConfig, gazersConfig, withoutPictures, withTwinLinks } from "./config.ts";
import { Gazer } from "./gazer.ts";
import { Gazers } from "./gazers.ts";
import { readStations, type Station } from "./plot.ts";
import { Feed } from "./video/feed.ts";
import { expirePictures, offerPictures } from "./video/pictures.ts";
import { TwinCamera } from "./video/twin_camera.ts";

const STEP_MS = 40;
/** In steps. Streams are repeated even when nothing has changed, for whoever has just started. */
const EVERY = { view: 3, slots: 5, review: 12, views_again: 24 };
/** Whatever else the head's profile has stays dark and at rest. */
const DARK: Omit<Look, "pan" | "tilt"> = { level: 0, open: false, colour: [1, 1, 1], gobo: 0, focus: 0 };

export const gazersAgent: AgentKind<GazersConfig, EdgeContext> = {
  kind: "gazers",
  description: "Aims and zooms VISCA cameras at places in the room, and serves their pictures if allowed.",
  absence: "The gazers stand still, and the screen has no pictures.",
  needs({ gazers, pictures }) {
    const sources = Object.values(gazers).flatMap(({ video }) => video?.source ?? []);
    return {
      programs: sources.length > 0 ? ["ffmpeg"] : [],
      network: pictures.enabled,
      devices: sources.flatMap((source) => source.kind === "device" ? source.path : []),
    };
  },
  files: ({ gazers }) =>
    Object.values(gazers).flatMap(({ head, video }) => [
      head && !isBuiltIn(head.fixture) ? head.fixture : undefined,
      video?.source.kind === "file" ? video.source.path : undefined,
    ]),
  onTwin: (config, { isLive }) => withTwinLinks(isLive ? config : withoutPictures(config)),
  config: gazersConfig,

  async checkFiles({ gazers, pictures }, { folder }) {
    for (const [name, { video }] of Object.entries(gazers)) {
      if (video?.source.kind !== "file") continue;
      const file = resolve(folder, video.source.path);
      await Deno.stat(file).catch((error) => {
        throw new InputError({ file, message: `cannot read the video of ${name}: ${causeOf(error)}` });
      });
    }
    const policy = pictures.enabled ? `on, and kept for ${Math.ceil(pictures.keep / 60)} min` : "off";
    return [`${Object.keys(gazers).length} gazers; pictures of visitors are ${policy}`];
  },

  expire: ({ pictures }, context) => expirePictures(pictures, context),

  async start(config, context) {
    const { bus, clock } = context;
    const stations = await clock.waitFor(readStations(config, context.site.folder));
    const nominals = new Map(stations.map(({ name, nominal }) => [name, nominal.geometry]));
    const calibrations = new Calibrations(context, "gazers", nominals, sight);
    await calibrations.load();

    const cameras = new Cameras(stations, context);
    const all = stations.map((station) => new Gazer(station, cameras.of(station.name), config.motion, clock));
    for (const gazer of all) gazer.calibrate(calibrations.of(gazer.name) ?? gazer.station.nominal);
    const { min, max } = context.site.space?.cells.bounds ?? {};
    if (min && max) all.forEach((gazer) => gazer.lookAt([(min.x_m + max.x_m) / 2, (min.y_m + max.y_m) / 2, 0]));
    const gazers = new Gazers(all, ({ name }) => cameras.outage(name) !== undefined, context);

    const feeds = new Map(stations.map((station) => [station.name, feedFor(station, context)]));
    const feedOf = (name: string): Feed => {
      const feed = feeds.get(gazers.named(name).name);
      if (feed === undefined) throw new InputError(`${name} has no video in the site file`);
      return feed;
    };
    const url = await offerPictures(config.pictures, feedOf, context);
    // A technician should hear of a broken source before a visitor's picture is wanted.
    for (const feed of url ? feeds.values() : []) {
      if (feed && feed.config.source.kind !== "twin") feed.watch(() => {})();
    }

    const changed = (): void =>
      bus.publish(GAZERS, {
        url,
        gazers: all.map((gazer) => {
          const { name, nominal, dmx, config: { video } } = gazer.station;
          const measured = calibrations.of(name);
          const overridden = gazers.isOverridden(gazer);
          return { name, nominal, measured, upright_only: !!dmx, video: !!video, overridden, settings: gazer.settings };
        }),
      });
    const parts = { gazers, cameras, calibrations, feedOf, changed };
    serveOperator(parts, context);
    serveWizard(parts, context);
    changed();
    run(gazers, cameras, context);
    context.report(() => {
      const value = all.filter((gazer) => gazers.holderOf(gazer)).length;
      return [{ name: "gazers_in_use", label: "Gazers in use", value, unit: "" }];
    });
  },
};

function feedFor({ name, config: { video } }: Station, context: EdgeContext): Feed | undefined {
  if (video?.source.kind !== "twin") return video && new Feed(name, video, context);
  const device = { name: `${name}/video`, address: { scheme: "twin" as const }, baud: 0, writesWhileClosed: true };
  return new Feed(name, video, context, new TwinCamera(context.clock, (events) => context.link(device, events)));
}

function run(gazers: Gazers, cameras: Cameras, { bus, clock }: EdgeContext): void {
  let steps = 0;
  let viewed: unknown[] = [];
  clock.every(STEP_MS, () => {
    const isDue = (every: number): boolean => steps % every === 0;
    if (isDue(EVERY.review)) cameras.review();
    gazers.direct();
    const moved = gazers.all.filter((gazer) => gazer.step(STEP_MS / 1000) || isDue(EVERY.slots));
    cameras.step();
    const blocks = moved.flatMap(({ station: { dmx }, pointer }) => {
      if (dmx === undefined) return [];
      const slots = new Uint8Array(dmx.mode.channels);
      writeLook(dmx.mode, { ...DARK, ...pointer.joints }, slots);
      return { universe: dmx.universe, address: dmx.address, values: Array.from(slots) };
    });
    if (blocks.length > 0) bus.publish(SLOTS, { blocks });
    if (isDue(EVERY.view)) {
      const now = gazers.all.flatMap((gazer) => [gazer.pointer.joints, gazer.goal.zoom, gazers.holderOf(gazer)]);
      const hasChanged = now.some((each, i) => each !== viewed[i]);
      if (hasChanged || isDue(EVERY.views_again)) bus.publish(VIEWS, { views: gazers.views() });
      viewed = now;
    }
    steps++;
  });
}
