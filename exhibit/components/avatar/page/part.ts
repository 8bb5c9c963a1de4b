import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "deathmatch",
    title: "Deathmatch",
    rank: 90,
    View: fetched(async () => (await import("./page.tsx")).DeathmatchPage),
    isPublic: true,
    suits: ({ agents }) => agents.avatar.length > 0,
  }],
};
