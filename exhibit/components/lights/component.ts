import type { LightsConfig } from "../../../edge/lights/config.ts";
import { AMBIENT, BEAMS, JOG, LAMPS, MASTER, OVERRIDE, RIG, SET_MOUNTS, SPOTS } from "../../../mqtt/topics/lights.ts";
import { SHINING } from "../../../mqtt/topics/twin.ts";
import { component } from "../component.ts";

export default component({
  agent: async () => (await import("../../../edge/lights/agent.ts")).lightsAgent,
  topics: [SPOTS, AMBIENT, BEAMS, RIG, MASTER, OVERRIDE, LAMPS, JOG, SET_MOUNTS, SHINING],
  checks: () => import("./checks.ts"),
  twin: { load: async () => (await import("./twin/rig.ts")).simulateLights },
  wizard: {
    asks: [JOG, SET_MOUNTS],
    needs: "space",
    suits: ({ fingers }: LightsConfig) => Object.keys(fingers).length > 0,
    load: async () => (await import("../../../calibration/lights/wizard.ts")).lightsWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [MASTER, OVERRIDE, LAMPS, SHINING],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.tsx"),
    styles: [import.meta.resolve("./page/lights.css"), import.meta.resolve("./page/inspector.css")],
  },
  alerts: [
    {
      id: "universe-NAME",
      raisedWhen: "Its link is down, or another sender on the PC has that output",
      visitorsNotice: "Its lights do not follow the show",
      remedy: "Check the interface and its cable, or stop the other sender",
    },
    {
      id: "node-NAME",
      raisedWhen: "An Art-Net node has [stopped answering polls](lights.md#art-net-nodes). NAME is its first " +
        "universe",
      visitorsNotice: "Its lights may not follow the show",
      remedy: "Check the node's power and its network cable",
    },
    {
      id: "calibration",
      raisedWhen: "A head's mount, model or name has changed in the site file",
      visitorsNotice: "Beams or pictures miss them",
      remedy: "`innervate calibrate lights`, or `gazers`",
    },
  ],
});
