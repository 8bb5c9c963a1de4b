import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "bridge",
    title: "Bridge",
    rank: 100,
    View: fetched(async () => (await import("./page.tsx")).BridgePage),
    suits: ({ agents }) => agents.bridge.length > 0,
  }],
};
