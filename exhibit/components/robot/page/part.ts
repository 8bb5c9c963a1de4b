import { fetched } from "../../../console/page/fetched.tsx";
import type { BrowserPart } from "../../../console/page/pages.ts";

export const part: BrowserPart = {
  pages: [{
    path: "robot",
    title: "Robot",
    rank: 80,
    View: fetched(async () => (await import("./page.tsx")).RobotPage),
    isPublic: true,
    suits: ({ agents }) => agents.robot.length > 0,
  }],
};
