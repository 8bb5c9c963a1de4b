import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "workspace",
    title: "Workspace",
    rank: 110,
    View: fetched(async () => (await import("./page.tsx")).WorkspacePage),
    isPublic: true,
    suits: ({ agents }) => agents.workspace.length > 0,
  }],
};
