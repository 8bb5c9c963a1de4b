import type { RefObject, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { causeOf } from "../../../../core/errors.ts";
import { useConsole } from "../../../console/page/live.ts";
import { useSize } from "../../../console/page/size.ts";
import { type Arc, wayTo, WINDOW_TURNS } from "../show/circle.ts";
import type { Still } from "../show/show.ts";
import { PortraitWindow } from "./portrait.tsx";
import { Reel } from "./reel.ts";
import { Scenery } from "./scenery.ts";

const RETRY_MS = 2000;
/** The width of a window, in heights of the screen, unless that is wider than it may be. */
const WINDOW_HEIGHTS = 0.6;

/** The show as it is now, anew for every frame of the display. Undefined while none comes. */
export function useStill(): Still | undefined {
  const { connection } = useConsole();
  const [still, setStill] = useState<Still>();
  useLayoutEffect(() => {
    const reel = new Reel();
    const cancel = connection.watch("screen", () => reel.add(connection.value("screen") ?? []));
    let frame = requestAnimationFrame(function show() {
      setStill(reel.at(connection.time.now_ms()));
      frame = requestAnimationFrame(show);
    });
    return () => {
      cancel();
      cancelAnimationFrame(frame);
    };
  }, [connection]);
  return still;
}

/** One arc of the big screen. It fades to black while there is nothing to show. */
export function ScreenView({ arc, still }: { arc: Arc; still: Still | undefined }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [width_px, height_px] = useSize(box);
  const { scenery, problem } = useScenery(box);
  useLayoutEffect(() => {
    if (!still || width_px * height_px === 0) return;
    scenery?.draw(still, arc, Math.ceil(devicePixelRatio * width_px), Math.ceil(devicePixelRatio * height_px));
  });

  const turn_px = width_px / arc.span;
  const side_px = Math.min(WINDOW_HEIGHTS * height_px, WINDOW_TURNS * turn_px);
  const windows = still?.windows.flatMap(({ visitor, turn, presence }) => {
    const portrait = still.portraits.find((each) => each.visitor === visitor);
    const way = wayTo(arc.from + arc.span / 2, turn);
    // A view of the whole circle may have the same window at both ends. Video needs a moment, so it starts unseen.
    return [way, way - Math.sign(way)].map((way) => ({ way, x_px: width_px / 2 + way * turn_px }))
      .filter(({ x_px }, i) => x_px > -side_px && x_px < width_px + side_px && (i === 0 || way !== 0))
      .map(({ way, x_px }) =>
        portrait && (
          <PortraitWindow
            key={`${visitor}/${Math.round(arc.from + arc.span / 2 + way - turn)}`}
            {...{ portrait, presence, x_px, side_px }}
          />
        )
      );
  });
  return (
    <div class="screen" data-live={still !== undefined && scenery !== undefined}>
      <div ref={box} class="scenery" role="img" aria-label="The room's mood, and a tube that shows its emotions" />
      {windows}
      {problem && <p role="status">The screen cannot be drawn: {problem}.</p>}
    </div>
  );
}

/** Keeps a working canvas in the box. A lost context is not always given back, so a new canvas takes its place. */
function useScenery(box: RefObject<HTMLElement | null>): { scenery?: Scenery; problem?: string } {
  const { clock } = useConsole().connection;
  const [state, setState] = useState<{ scenery?: Scenery; problem?: string }>({});
  useLayoutEffect(() => {
    let scenery: Scenery | undefined;
    const mend = (): void => {
      if (scenery?.lost === false) return;
      const canvas = document.createElement("canvas");
      canvas.addEventListener("webglcontextlost", () => canvas.isConnected && setState({}));
      box.current!.replaceChildren(canvas);
      try {
        scenery = new Scenery(canvas);
        setState({ scenery });
      } catch (error) {
        setState({ problem: causeOf(error) });
      }
    };
    mend();
    const cancel = clock.every(RETRY_MS, mend);
    return () => {
      cancel();
      scenery?.release();
    };
  }, []);
  return state;
}
