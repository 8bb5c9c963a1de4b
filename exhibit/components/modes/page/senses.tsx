import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { counted } from "../../../../core/counted.ts";
import { type FloorLayout, FloorPlan } from "../../../../core/floor_plan.ts";
import { Levels } from "../../../console/page/levels.tsx";
import { useFeed } from "../../../console/page/live.ts";
import { Panel } from "../../../console/page/panel.tsx";
import { UNLIT } from "../../lights/page/lighting.ts";
import { Bands, CELLS } from "../../microphones/page/spectrum.tsx";
import { usePicture } from "../../room/page/picture.ts";

/** Dots only: the public is not told what anyone weighs. */
const PLAIN = { lighting: UNLIT, naming: {}, pointers: [] };

export function Touch({ layout }: { layout: FloorLayout }): VNode {
  const plan = useMemo(() => new FloorPlan(layout), [layout]);
  const { canvas } = usePicture(plan, PLAIN);
  const visitors = useFeed("goals")?.visitors;
  const count = visitors === undefined
    ? ""
    : ` It can feel ${visitors === 0 ? "nobody" : counted(visitors, "visitor")} standing on it.`;
  return (
    <Panel title="Who is here" kind="touch" caption={`The floor is its skin: every tile senses weight.${count}`}>
      <canvas ref={canvas} role="img" aria-label="The floor from above" />
    </Panel>
  );
}

export function Hearing(): VNode {
  const spectrum = useFeed("spectrum");
  const last = useFeed("sounds")?.at(0);
  return (
    <Panel
      title="What it hears"
      kind="listening"
      caption={`Sound, from low to high, and the cells that compete to name it.${
        last ? ` Last heard: ${last.kind}.` : " Try a clap."
      }`}
    >
      <Bands levels_db={spectrum?.levels_db} />
      <Levels levels={CELLS.map((name) => ({ name, level: spectrum?.cells[name] }))} />
    </Panel>
  );
}
