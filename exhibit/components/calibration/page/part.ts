import { mayCommand } from "../../../console/page/live.ts";
import type { BrowserPart } from "../../../console/page/pages.ts";
import { CalibratePage } from "./page.tsx";

export const part: BrowserPart = {
  pages: [{
    path: "calibrate",
    title: "Calibrate",
    rank: 220,
    View: CalibratePage,
    suits: (site) => mayCommand(site) && site.agents.calibration.length > 0 && site.subjects.length > 0,
  }],
};
