import type { VNode } from "preact";
import { useConsole } from "../../../console/page/live.ts";
import type { BrowserPart } from "../../../console/page/pages.ts";
import { DarknessBanner } from "./master.tsx";
import { LightsPage } from "./page.tsx";

function Banner({ path }: { path: string }): VNode | null {
  const { site } = useConsole();
  return path === "lights" || site.read_only ? null : <DarknessBanner />;
}

export const part: BrowserPart = {
  pages: [{
    path: "lights",
    title: "Lights",
    rank: 40,
    View: LightsPage,
    suits: ({ agents }) => agents.lights.length + agents.gazers.length > 0,
  }],
  Banner,
};
