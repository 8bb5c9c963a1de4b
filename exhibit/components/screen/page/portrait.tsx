import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { FloorLayout } from "../../../../core/floor_plan.ts";
import type { Portrait } from "../../../../mqtt/topics/mind.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";
import { useStreamImage } from "../../../console/page/stream_image.ts";
import { inkOf } from "../../room/page/track_marks.ts";

const RETRY_MS = 3000;
/** A path is framed with this much floor round it, and no closer than the least side. */
const FRAME_M = { margin: 1.6, least: 4 };

interface Props {
  readonly portrait: Portrait;
  readonly presence: number;
  /** The x of the portrait's middle. */
  readonly x_px: number;
  readonly side_px: number;
}

/** A rewarded visitor's live video, picture and path, or as many of those as there are. */
export function PortraitWindow({ portrait, presence, x_px, side_px }: Props): VNode {
  const { visitor, gazer, picture } = portrait;
  const { cells: floor } = useConsole().site;
  const gazers = useFeed("gazers");
  const address = (agent: string, path: string): string | undefined =>
    gazers?.[agent]?.url && `gazers/${agent}/${path}`;
  const live = gazer && address(gazer.agent, `${gazer.name}/live`);
  // Only the file's name is taken from the bus. The console knows where that agent keeps its pictures.
  const stored = picture && address(picture.agent, `stored/${encodeURIComponent(picture.url.split("/").at(-1)!)}`);
  const path = useMemo(() => <Path path={portrait.path} floor={floor} />, [portrait]);
  const eased = presence * presence * (3 - 2 * presence);
  return (
    <figure
      class="portrait"
      aria-label={`Visitor ${visitor}`}
      style={{
        color: inkOf(visitor, { white: 0.35 }),
        fontSize: `${side_px}px`,
        opacity: eased,
        transform: `translateX(${x_px}px) scale(${0.6 + 0.4 * eased})`,
      }}
    >
      {path}
      {live && <Picture key={live} url={live} kind="live" />}
      {stored && <Picture key={stored} url={stored} kind="stored" />}
    </figure>
  );
}

/** Takes its place once it has come, and is asked for again if it does not. */
function Picture({ url, kind }: { url: string; kind: "live" | "stored" }): VNode {
  const { clock } = useConsole().connection;
  const image = useStreamImage();
  const [state, setState] = useState<"asked" | "shown" | "failed">("asked");
  useEffect(() => state === "failed" ? clock.after(RETRY_MS, () => setState("asked")) : undefined, [state]);
  return (
    <img
      ref={image}
      class={kind}
      data-state={state}
      src={state === "failed" ? undefined : url}
      alt=""
      onLoad={() => setState("shown")}
      onError={() => setState("failed")}
    />
  );
}

/** The way that they have come, over the tiles near it. */
function Path({ path, floor }: { path: Portrait["path"]; floor: FloorLayout | undefined }): VNode {
  if (path.length === 0) return <svg />;
  const xs = path.map(([x_m]) => x_m);
  const ys = path.map(([, y_m]) => -y_m);
  const left = Math.min(...xs);
  const right = Math.max(...xs);
  const top = Math.min(...ys);
  const bottom = Math.max(...ys);
  const side = Math.max(FRAME_M.least, 1.25 * Math.hypot(right - left, bottom - top) + FRAME_M.margin);
  const x = (left + right) / 2;
  const y = (top + bottom) / 2;
  const tiles = floor?.tiles.filter(({ x_m, y_m }) => Math.hypot(x_m - x, y_m + y) < side / 2) ?? [];
  // Curving through the midpoints takes out the sway from foot to foot.
  const curves = xs.map((_, i) =>
    `Q${xs[i]} ${ys[i]} ${(xs[i] + (xs[i + 1] ?? xs[i])) / 2} ${(ys[i] + (ys[i + 1] ?? ys[i])) / 2}`
  );
  const line = `M${xs[0]} ${ys[0]}${curves.join("")}`;
  return (
    <svg viewBox={`${x - side / 2} ${y - side / 2} ${side} ${side}`}>
      <path
        class="tiles"
        stroke-width={0.8 * (floor?.pitch_m ?? 0)}
        d={tiles.map((it) => `M${it.x_m} ${-it.y_m}h0`).join("")}
      />
      <path class="haze" stroke-width={side / 18} d={line} />
      <path stroke-width={side / 60} d={line} />
      <circle cx={xs.at(-1)} cy={ys.at(-1)} r={side / 34} stroke-width={side / 60} />
    </svg>
  );
}
