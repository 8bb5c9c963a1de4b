// What both views from above draw, in metres with y up.
import type { VNode } from "preact";
import type { Scene } from "../../../../mqtt/topics/avatar.ts";
import { ITEM_COLOURS } from "../results/drawing.ts";

export function Figure({ player, isOwn }: { player: Scene["players"][number]; isOwn?: boolean }): VNode {
  const { x_m, y_m, heading_rad, firing, name } = player;
  return (
    <g class={isOwn ? "figure own" : "figure"} transform={`translate(${x_m} ${y_m})`}>
      <g transform={`rotate(${heading_rad * 180 / Math.PI})`}>
        {firing && <path class="shot" d="M1.4 0h4" />}
        <path d="M1.3 0L-0.8 0.85L-0.35 0L-0.8 -0.85z" />
      </g>
      {!isOwn && <text transform="scale(0.12 -0.12)" y={-14}>{name}</text>}
    </g>
  );
}

export function Items({ items, isFaint }: { items: Scene["items"]; isFaint?: boolean }): VNode {
  return (
    <g class="items" opacity={isFaint ? 0.35 : 1}>
      {items.map(({ x_m, y_m, kind }, i) => <circle key={i} cx={x_m} cy={y_m} r={0.5} fill={ITEM_COLOURS[kind]} />)}
    </g>
  );
}

export function ItemKey(): VNode {
  return (
    <ul class="key">
      {Object.entries(ITEM_COLOURS).map(([kind, background]) => (
        <li key={kind}>
          <span class="swatch" style={{ background }} /> {kind}
        </li>
      ))}
    </ul>
  );
}
