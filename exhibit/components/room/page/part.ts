import type { BrowserPart } from "../../../console/page/pages.ts";
import { RoomPage } from "./page.tsx";

export const part: BrowserPart = {
  pages: [{
    path: "room",
    title: "Room",
    rank: 10,
    View: RoomPage,
    isPublic: true,
    suits: ({ space }) => space !== undefined,
  }],
};
