import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "tissue",
    title: "Tissue",
    rank: 70,
    View: fetched(async () => (await import("./page.tsx")).TissuePage),
    isPublic: true,
    suits: ({ agents }) => agents.tissue.length > 0,
  }],
};
