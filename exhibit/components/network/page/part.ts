import type { BrowserPart } from "../../../console/page/pages.ts";
import { NetworkPage } from "./page.tsx";

export const part: BrowserPart = {
  pages: [{
    path: "network",
    title: "Network",
    rank: 120,
    View: NetworkPage,
    suits: ({ agents }) => agents.network.length > 0,
  }],
};
