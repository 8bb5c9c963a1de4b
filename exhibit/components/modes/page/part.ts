import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "brainarium",
    title: "Brainarium",
    rank: 20,
    View: fetched(async () => (await import("./page.tsx")).BrainariumPage),
    isPublic: true,
    suits: ({ agents }) => agents.modes.length > 0,
  }],
};
