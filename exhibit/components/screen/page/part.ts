import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "screen",
    title: "Screen",
    rank: 30,
    View: fetched(async () => (await import("./page.tsx")).ScreenPage),
    isPublic: true,
    isLastResort: true,
    suits: ({ agents, read_only, space }) => agents.modes.length > 0 || (read_only && space !== undefined),
  }],
};
