import { authorityOf } from "../../../core/tls.ts";
import type { GazersConfig } from "../../../edge/gazers/config.ts";
import {
  ADJUST,
  CALIBRATE_GAZERS,
  CAMERA_FAULT,
  CLIP,
  GAZERS,
  GAZES,
  GAZING,
  JOG_GAZER,
  OVERRIDE_GAZER,
  SNAPSHOT,
  SPOT,
  VIEWS,
} from "../../../mqtt/topics/gazers.ts";
import { SLOTS } from "../../../mqtt/topics/lights.ts";
import { configsOf } from "../../site/site.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/gazers/agent.ts")).gazersAgent,
  topics: [
    GAZES,
    VIEWS,
    GAZERS,
    SLOTS,
    ADJUST,
    OVERRIDE_GAZER,
    SNAPSHOT,
    CLIP,
    JOG_GAZER,
    SPOT,
    CALIBRATE_GAZERS,
    CAMERA_FAULT,
    GAZING,
  ],
  twin: { load: async () => (await import("./twin/rig.ts")).simulateGazers },
  wizard: {
    asks: [JOG_GAZER, SPOT, CALIBRATE_GAZERS],
    needs: "space",
    load: async () => (await import("../../../calibration/gazers/wizard.ts")).gazersWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [ADJUST, OVERRIDE_GAZER, GAZING],
    server: () => import("./console.ts"),
    secrets: (site) =>
      configsOf<GazersConfig>(site, "gazers").flatMap(({ pictures }) => [pictures.password, authorityOf(pictures)])
        .filter((secret) => secret !== undefined),
  },
  alerts: [
    {
      id: "calibration",
      raisedWhen: "A head's mount, model or name has changed in the site file",
      visitorsNotice: "Beams or pictures miss them",
      remedy: "`innervate calibrate lights`, or `gazers`",
    },
    {
      id: "camera-NAME",
      raisedWhen: "It does not answer, or refuses or does not finish a command: [the cases](gazers.md#cameras)",
      visitorsNotice: "That gazer stands still, or shows the wrong thing",
      remedy: "Check its power, its cable and its address, and that its head is free to turn",
    },
    {
      id: "video-NAME",
      raisedWhen: "Its video ends or stalls",
      visitorsNotice: "The screen has no pictures from it",
      remedy: "Check the camera, and its `video` in the site file",
    },
    {
      id: "pictures",
      raisedWhen: "Pictures that have expired cannot be deleted",
      visitorsNotice: "Nothing, but their pictures are kept for too long",
      remedy: "Check that host's disk, and who owns the state folder",
    },
  ],
});
