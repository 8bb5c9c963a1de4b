import type { BrowserPart } from "../../../console/page/pages.ts";
import { HearingPage } from "./page.tsx";

export const part: BrowserPart = {
  pages: [{
    path: "hearing",
    title: "Hearing",
    rank: 50,
    View: HearingPage,
    isPublic: true,
    suits: ({ agents }) => agents.microphones.length > 0,
  }],
};
