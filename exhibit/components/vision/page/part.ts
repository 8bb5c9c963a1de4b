import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "vision",
    title: "Vision",
    rank: 60,
    View: fetched(async () => (await import("./page.tsx")).VisionPage),
    isPublic: true,
    suits: ({ agents }) => agents.vision.length > 0,
  }],
};
