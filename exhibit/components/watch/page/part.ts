import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";
import { HealthBadge } from "./badge.tsx";

export const part: BrowserPart = {
  pages: [{
    path: "health",
    title: "Health",
    rank: 200,
    View: fetched(async () => (await import("./page.tsx")).HealthPage),
    Badge: HealthBadge,
  }],
};
