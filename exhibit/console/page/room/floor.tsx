import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { clamp } from "../../../../core/arithmetic.ts";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import type { Feeds } from "../../protocol.ts";
import { useConsole, useFeed } from "../live.ts";
import { counted } from "../wording.ts";
import { Painter } from "./painter.ts";
import { usePressing } from "./pressing.ts";
import { extentOf } from "./projection.ts";
import { troubledTiles } from "./tile_marks.ts";

const WEIGHT_KG = { least: 20, usual: 70, most: 200 };
/** The load at which a tile is drawn brightest, when there is only load to show. */
const FULL_LOAD_KG = 80;

export function Floor(): VNode {
  const { site, connection } = useConsole();
  const plan = useMemo(() => new FloorPlan(site.floor!), [site]);
  const broker = useFeed("broker");
  const colours = useFeed("colours");
  const load = useFeed("load", colours === null);
  const tracks = useFeed("tracks");
  const alerts = useFeed("alerts");
  const troubled = useMemo(() => troubledTiles(alerts ?? [], site), [alerts, site]);
  const rgb = useMemo(() => lightOf(plan, colours, load), [plan, colours, load]);

  const canvas = useRef<HTMLCanvasElement>(null);
  const painter = useRef<Painter | null>(null);
  const [kg, setKg] = useState(WEIGHT_KG.usual);
  const { pointers, handlers } = usePressing(plan, kg, (event) => painter.current?.locate(event));
  useLayoutEffect(() => {
    const own = painter.current = new Painter(canvas.current!, plan, connection.clock);
    return () => own.stop();
  }, [plan]);
  useLayoutEffect(() => {
    painter.current?.show({ rgb, tracks: tracks ?? [], troubled, pointers });
  }, [rgb, tracks, troubled, pointers]);

  const pressable = site.obeying.press.length > 0;
  const { width_m, height_m } = extentOf(plan);
  const marked = new Set([...troubled.tiles, ...troubled.onRings]).size;
  const notice = broker && shortfall(colours, load, tracks);
  return (
    <section class="floor" aria-label="Floor">
      <div class="stage" style={{ "--aspect": String(clamp(width_m / height_m, 0.8, 2)) }}>
        <canvas
          ref={canvas}
          role={pressable ? "application" : "img"}
          aria-label={`The floor from above, ${counted(plan.count, "tile")}`}
          {...pressable && { ...handlers, tabIndex: 0, class: "pressable", "aria-describedby": "keys" }}
        />
        <div class="notice" role="status">{notice && <p>{notice}</p>}</div>
      </div>
      <footer>
        <ul class="legend">
          <li>
            <span class="disc" aria-hidden="true">kg</span> Visitor
          </li>
          <li>
            <span class="tag" aria-hidden="true">×2</span> Group
          </li>
          {marked > 0 && (
            <li>
              <a href="#health">
                <span class="warning" aria-hidden="true">!</span> {counted(marked, "tile")} in trouble
              </a>
            </li>
          )}
        </ul>
        {pressable && (
          <div class="own-weight">
            <p class="by-pointer">Press the floor to stand on it</p>
            <p id="keys">Space steps on and off; arrows walk</p>
            <input
              type="range"
              aria-label="Your weight in kilograms"
              min={WEIGHT_KG.least}
              max={WEIGHT_KG.most}
              step={5}
              value={kg}
              onInput={(event) => setKg(event.currentTarget.valueAsNumber)}
            />
            <span>{kg} kg</span>
          </div>
        )}
      </footer>
    </section>
  );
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
function shortfall(colours?: Feeds["colours"], load?: Feeds["load"], tracks?: Feeds["tracks"]): string | undefined {
  if (colours === null) {
    return load === null ? "Neither colours nor load are arriving." : "No colours are arriving. Showing load only.";
  }
  return tracks === null ? "No tracks are arriving." : undefined;
}
