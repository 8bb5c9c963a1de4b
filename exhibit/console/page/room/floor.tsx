import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { FloorPlan } from "../../../../core/floor_plan.ts";
import { useLighting } from "../lights/lighting.ts";
import { useConsole } from "../live.ts";
import { counted } from "../wording.ts";
import { type Picture, usePicture } from "./picture.ts";
import { usePressing } from "./pressing.ts";

const WEIGHT_KG = { least: 20, usual: 70, most: 200 };

export function Floor(): VNode {
  const { site } = useConsole();
  const plan = useMemo(() => new FloorPlan(site.floor!), [site]);
  const lighting = useLighting();
  const [kg, setKg] = useState(WEIGHT_KG.usual);
  const { pointers, handlers } = usePressing(plan, kg, (event) => locate(event));
  const { canvas, style, troubled, notice, locate }: Picture = usePicture(plan, { lighting, pointers });

  const pressable = site.obeying.press.length > 0;
  const claps = site.listening.length > 0;
  const marked = new Set([...troubled.tiles, ...troubled.onRings]).size;
  return (
    <section class="floor" aria-label="Floor">
      <div class="stage" style={style}>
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
          {lighting.fingers.length > 0 && (
            <li>
              <span class="finger" aria-hidden="true" /> Finger
            </li>
          )}
          {lighting.gazers.length > 0 && (
            <li>
              <span class="gazer" aria-hidden="true" /> Gazer
            </li>
          )}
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
            <p class="by-pointer">Press the floor to stand on it{claps && "; double-click to clap"}</p>
            <p id="keys">Space steps on and off; arrows walk{claps && "; C claps"}</p>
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
