import type { Sight } from "../../mqtt/topics/gazers.ts";
import { nominalGeometry } from "../aiming/mount.ts";
import type { FixtureMode } from "../lights/fixtures/profile.ts";
import { FixtureShelf, plannedGeometry } from "../lights/patch.ts";
import type { GazerConfig, GazersConfig } from "./config.ts";
import { modelOf } from "./visca/config.ts";
import { type CameraModel, travelOf } from "./visca/models.ts";

/** The aspect ratio that is assumed until calibration has seen a picture. */
const USUAL_ASPECT = 4 / 3;

/** One gazer of the site file, with its profiles read. */
export interface Station {
  readonly name: string;
  readonly config: GazerConfig;
  readonly model: CameraModel;
  readonly nominal: Sight;
  readonly dmx?: { readonly mode: FixtureMode; readonly universe: string; readonly address: number };
}

export function readStations({ gazers }: GazersConfig, folder: string): Promise<Station[]> {
  const shelf = new FixtureShelf(folder);
  return Promise.all(
    Object.entries(gazers).map(async ([name, config]) => {
      const { head, mount, video } = config;
      const model = modelOf(config.camera);
      const personality = head && await shelf.personality(head, "yoke");
      const geometry = personality
        ? plannedGeometry(personality, head, mount)
        : nominalGeometry(mount, travelOf(model.pan!, model.tilt!));
      const roll_deg = video?.upside_down ? 180 : 0;
      const optics = { roll_deg, skew_deg: 0, fov_deg: [...model.fov_deg], aspect: USUAL_ASPECT };
      const dmx = personality && { mode: personality.mode, universe: head.universe, address: head.address };
      return { name, config, model, nominal: { geometry, optics }, dmx };
    }),
  );
}
