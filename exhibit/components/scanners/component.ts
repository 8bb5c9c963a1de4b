import { HANDLE_SCANNER, PLACE_SCANNERS, RELEARN, RETURNS, SCANNERS } from "../../../mqtt/topics/scanners.ts";
import { component } from "../component.ts";
import { outsideWarnings, unheardWarnings } from "./warnings.ts";

export default component({
  agent: async () => (await import("../../../edge/scanners/agent.ts")).scannersAgent,
  topics: [RETURNS, SCANNERS, RELEARN, PLACE_SCANNERS, HANDLE_SCANNER],
  twin: { load: async () => (await import("./twin/rig.ts")).simulateScanners },
  warnings: (site) => [...unheardWarnings(site), ...outsideWarnings(site)],
  wizard: {
    asks: [PLACE_SCANNERS],
    exampleSite: "gallery",
    load: async () => (await import("../../../calibration/scanners/wizard.ts")).scannersWizard,
    onTwin: () => import("./twin/technician.ts"),
  },
  console: { commands: [RELEARN], server: () => import("./console.ts") },
  alerts: [
    {
      id: "scanner-NAME",
      raisedWhen:
        "The [scanner](scanners.md#faults) has given no whole turn for 2 s, has lost most of its view for 5 s, " +
        "or has been moved. It says which",
      visitorsNotice: "Those whom no other scanner sees are not followed, or are followed in the wrong place",
      remedy:
        "Check its cable, clear its view, or put it back. If it is to stay where it is, `innervate calibrate scanners`",
    },
  ],
});
