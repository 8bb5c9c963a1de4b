import { rounded } from "../../core/arithmetic.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { SIGHTING } from "../../mqtt/topics/trials.ts";
import type { EdgeContext } from "../link/context.ts";
import { cameraNeeds, watchCamera } from "../video/frames.ts";
import { type OverheadConfig, overheadConfig } from "./config.ts";
import { Locator } from "./locator.ts";

export const OVERHEAD_DEVICE = "camera";
const UNSEEN_S = 5;

export const overheadAgent: AgentKind<OverheadConfig, EdgeContext> = {
  kind: "overhead",
  description: "Follows a robot in its arena, by three coloured discs in a camera's picture.",
  absence: "The trials wait.",
  needs: ({ camera }) => cameraNeeds(camera),
  files: ({ camera }) => camera.kind === "file" ? [camera.path] : [],
  onTwin: (config) => ({ ...config, camera: { kind: "twin" } }),
  config: overheadConfig,

  start(config, context) {
    const { bus, alerts } = context;
    const { rate_hz } = config;
    const locator = new Locator(config);
    const counts = { pictures: 0, partial: 0, unseen: 0 };
    watchCamera({ ...config, name: OVERHEAD_DEVICE, effect: "The trials wait" }, context, (frame) => {
      counts.pictures++;
      const fix = locator.locate(frame);
      if (fix === undefined) {
        if (++counts.unseen !== Math.ceil(UNSEEN_S * rate_hz)) return;
        const remedy = "Check that it is in the arena, and the discs' colours and size in the site file.";
        return alerts.raise(
          "unseen",
          `The overhead camera sees no two of the robot's discs. The trials wait. ${remedy}`,
        );
      }
      if (counts.unseen > 0) alerts.clear("unseen");
      counts.unseen = 0;
      if (fix.discs < 3) counts.partial++;
      bus.publish(SIGHTING, {
        x_m: rounded(fix.x_m, 4),
        y_m: rounded(fix.y_m, 4),
        heading_rad: rounded(fix.heading_rad, 3),
        discs: fix.discs,
        arena_radius_m: config.arena.radius_m,
      });
    });
    context.report(() => [
      { name: "pictures", label: "Pictures", value: counts.pictures },
      { name: "partial", label: "Pictures with only two discs", value: counts.partial },
    ]);
  },
};
