import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { clamp } from "../../../../core/arithmetic.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { type Feeds, type SiteSummary } from "../../../console/protocol.ts";
import { Painter, type Scene } from "./painter.ts";
import { extentOf } from "./projection.ts";
import { type Troubled, troubledTiles } from "./tile_marks.ts";

/** The load at which a tile is drawn brightest, when there is only load to show. */
const FULL_LOAD_KG = 80;

export interface Picture {
  /** For the canvas to draw on, and the style of the `.stage` round it. */
  readonly canvas: RefObject<HTMLCanvasElement | null>;
  readonly style: Readonly<Record<string, string>>;
  readonly troubled: Troubled;
  readonly notice?: string;
  /** The place on the floor under a pointer. */
  locate(event: MouseEvent): Point | undefined;
}

/** Keeps a canvas showing the live floor, with the marks that a page adds. */
export function usePicture(
  plan: FloorPlan,
  marks: Pick<Scene, "lighting" | "naming" | "sounds" | "goal" | "tested" | "pointers">,
): Picture {
  const { site, connection } = useConsole();
  const broker = useFeed("broker");
  const colours = useFeed("colours");
  const load = useFeed("load", colours === null && site.agents.floor.length > 0);
  const occupancy = useFeed("occupancy", site.agents.zones.length > 0);
  const tracks = useFeed("tracks");
  const sightings = useFeed("sightings", site.agents.robot.length > 0);
  const scanners = useFeed("scanners", site.agents.scanners.length > 0);
  const alerts = useFeed("alerts");
  const troubled = useMemo(() => troubledTiles(alerts ?? [], site), [alerts, site]);
  const rgb = useMemo(() => lightOf(plan, colours, load), [plan, colours, load]);

  const canvas = useRef<HTMLCanvasElement>(null);
  const painter = useRef<Painter | null>(null);
  useLayoutEffect(() => {
    const own = new Painter(canvas.current!, plan, connection.clock);
    painter.current = own;
    return () => own.stop();
  }, [plan]);
  useLayoutEffect(() => {
    painter.current?.show({
      space: site.space!,
      occupancy,
      rgb,
      tracks: tracks ?? [],
      scanners,
      troubled,
      robots: Object.values(sightings ?? {}),
      ...marks,
    });
  }, [
    rgb,
    tracks,
    occupancy,
    sightings,
    scanners,
    troubled,
    marks.lighting,
    marks.naming,
    marks.sounds,
    marks.goal,
    marks.tested,
    marks.pointers,
  ]);

  const { width_m, height_m } = useMemo(() => extentOf(plan), [plan]);
  return {
    canvas,
    troubled,
    style: { "--aspect": String(clamp(width_m / height_m, 0.8, 2)) },
    notice: broker ? shortfall(site, { colours, load, tracks }) : undefined,
    locate: (event) => painter.current?.locate(event),
  };
}

/** The tiles' colours; or, without them, their load in white; or darkness. */
function lightOf(plan: FloorPlan, colours?: Feeds["colours"], load?: Feeds["load"]): Uint8Array {
  const rgb = new Uint8Array(3 * plan.count);
  const bytes = atob(colours ?? "");
  for (let at = 0; at < bytes.length; at++) rgb[at] = bytes.charCodeAt(at);
  for (const [tile, kg] of load ?? []) rgb.fill(30 + 170 * clamp(kg / FULL_LOAD_KG), 3 * tile, 3 * tile + 3);
  return rgb;
}

/** What the picture lacks, if anything. */
function shortfall({ agents }: SiteSummary, { colours, load, tracks }: Partial<Feeds>): string | undefined {
  if (colours === null && agents.floor.length > 0) {
    return load === null ? "Neither colours nor load are arriving." : "No colours are arriving. Showing load only.";
  }
  if (tracks === null) return "No tracks are arriving.";
  return colours === null && agents.effects.length > 0 ? "No colours are arriving." : undefined;
}
