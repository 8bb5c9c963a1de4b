import type { FunctionComponent } from "preact";
import type { SiteSummary } from "../protocol.ts";
import { CalibratePage } from "../../components/calibration/page/page.tsx";
import { fetched } from "./fetched.tsx";
import { HealthBadge } from "../../components/watch/page/badge.tsx";
import { HearingPage } from "../../components/microphones/page/page.tsx";
import { LightsPage } from "../../components/lights/page/page.tsx";
import { mayCommand } from "./live.ts";
import { NetworkPage } from "../../components/network/page/page.tsx";
import { RoomPage } from "../../components/room/page/page.tsx";

export interface Page {
  /** What follows `#` in its address. */
  readonly path: string;
  readonly title: string;
  readonly View: FunctionComponent;
  /** Shown beside its title on every page. */
  readonly Badge?: FunctionComponent;
  /** Shown on a read-only console too. */
  readonly isPublic?: boolean;
  suits?(site: SiteSummary): boolean;
}

/** In the order of the menu. The first that suits the site is the front page. */
const PAGES: readonly Page[] = [
  { path: "room", title: "Room", View: RoomPage, isPublic: true, suits: (site) => site.floor !== undefined },
  {
    path: "brainarium",
    title: "Brainarium",
    View: fetched(async () => (await import("../../components/modes/page/page.tsx")).BrainariumPage),
    isPublic: true,
    suits: (site) => site.obeying.hold.length > 0,
  },
  {
    path: "screen",
    title: "Screen",
    View: fetched(async () => (await import("../../components/screen/page/page.tsx")).ScreenPage),
    isPublic: true,
    suits: (site) => site.obeying.hold.length > 0 || site.read_only && site.floor !== undefined,
  },
  {
    path: "lights",
    title: "Lights",
    View: LightsPage,
    suits: ({ obeying }) => obeying.master.length + obeying.adjust.length > 0,
  },
  { path: "hearing", title: "Hearing", View: HearingPage, isPublic: true, suits: (site) => site.listening.length > 0 },
  {
    path: "vision",
    title: "Vision",
    View: fetched(async () => (await import("../../components/vision/page/page.tsx")).VisionPage),
    isPublic: true,
    suits: (site) => site.obeying["tend-vision"].length > 0,
  },
  {
    path: "tissue",
    title: "Tissue",
    View: fetched(async () => (await import("../../components/tissue/page/page.tsx")).TissuePage),
    isPublic: true,
    suits: (site) => site.tissues.length > 0,
  },
  {
    path: "robot",
    title: "Robot",
    View: fetched(async () => (await import("../../components/robot/page/page.tsx")).RobotPage),
    isPublic: true,
    suits: (site) => site.robots.length > 0,
  },
  {
    path: "deathmatch",
    title: "Deathmatch",
    View: fetched(async () => (await import("../../components/avatar/page/page.tsx")).DeathmatchPage),
    isPublic: true,
    suits: (site) => site.obeying.tally.length > 0,
  },
  {
    path: "bridge",
    title: "Bridge",
    View: fetched(async () => (await import("../../components/bridge/page/page.tsx")).BridgePage),
    suits: (site) => site.obeying.say.length > 0,
  },
  {
    path: "workspace",
    title: "Workspace",
    View: fetched(async () => (await import("../../components/workspace/page/page.tsx")).WorkspacePage),
    isPublic: true,
    suits: (site) => site.obeying.probe.length > 0,
  },
  { path: "network", title: "Network", View: NetworkPage, suits: (site) => site.obeying.learn.length > 0 },
  {
    path: "health",
    title: "Health",
    View: fetched(async () => (await import("../../components/watch/page/page.tsx")).HealthPage),
    Badge: HealthBadge,
  },
  {
    path: "monitor",
    title: "Monitor",
    View: fetched(async () => (await import("../../components/monitor/page/page.tsx")).MonitorPage),
  },
  {
    path: "calibrate",
    title: "Calibrate",
    View: CalibratePage,
    suits: (site) => mayCommand(site) && site.obeying.steer.length > 0 && site.subjects.length > 0,
  },
];

/** A site's menu. A read-only console with nothing else to show has the screen, which needs no agent. */
export function pagesOf(site: SiteSummary): Page[] {
  const pages = PAGES.filter((page) => (page.isPublic || !site.read_only) && (page.suits?.(site) ?? true));
  return pages.length > 0 ? pages : PAGES.filter(({ path }) => path === "screen");
}
