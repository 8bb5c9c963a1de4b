import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "monitor",
    title: "Monitor",
    rank: 210,
    View: fetched(async () => (await import("./page.tsx")).MonitorPage),
  }],
};
