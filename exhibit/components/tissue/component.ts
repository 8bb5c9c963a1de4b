import {
  CALIBRATE_TISSUE,
  FIRING,
  MOVE_ELECTRODES,
  PREPARATION,
  PROBE,
  STIMULUS,
  TRACES,
} from "../../../mqtt/topics/tissue.ts";
import { component } from "../component.ts";
import { preparationKeys } from "./twin/preparation.ts";

export default component({
  agent: async () => (await import("../../../edge/tissue/agent.ts")).tissueAgent,
  topics: [STIMULUS, FIRING, TRACES, PREPARATION, PROBE, CALIBRATE_TISSUE, MOVE_ELECTRODES],
  twin: {
    keys: { tissue: preparationKeys },
    load: async () => (await import("./twin/dish.ts")).simulateTissue,
  },
  wizard: {
    asks: [PROBE, CALIBRATE_TISSUE],
    exampleSite: "lamprey",
    load: async () => (await import("../../../calibration/tissue/wizard.ts")).tissueWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: {
    commands: [MOVE_ELECTRODES],
    server: () => import("./console.ts"),
    browser: import.meta.resolve("./page/part.ts"),
    styles: [import.meta.resolve("./page/tissue.css")],
  },
  alerts: [
    {
      id: "stimulator",
      raisedWhen: "It has been silent for 4 s, or its limits are not the site file's",
      visitorsNotice: "The robot stands still",
      remedy: "Check its cable; build its firmware and flash it",
    },
    {
      id: "calibration",
      raisedWhen: "`electrodes` has changed since calibration",
      visitorsNotice: "The robot may steer badly",
      remedy: "`innervate calibrate tissue`",
    },
    {
      id: "input-NAME",
      raisedWhen: "The electrodes' source cannot be opened, stalls, or sends one value",
      visitorsNotice: "The robot may steer badly",
      remedy: "Check the amplifier and the interface",
    },
    {
      id: "cannot-save-raw",
      raisedWhen: "Raw signals cannot be written. It tries again every 10 s",
      visitorsNotice: "Nothing",
      remedy: "Check the disk and `save_raw`",
    },
  ],
});
