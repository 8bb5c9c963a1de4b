import { clamp } from "../../../core/arithmetic.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { AFFECT, HAPPENING, type Portrait, PORTRAITS } from "../../../mqtt/topics/mind.ts";
import { type Feed, streamFeed, unsent } from "../../console/feed.ts";
import type { Feeds } from "../../console/protocol.ts";
import { AT_REST, Show, type Still } from "./show/show.ts";

/** The big screen at an instant of site time. `portraits` is left out while it is that of the frame before. */
export interface ScreenFrame extends Omit<Still, "portraits"> {
  readonly t_ms: number;
  readonly portraits?: readonly Portrait[];
}

const PERIOD_MS = 50;
/** A second's worth, which is more than a kiosk draws behind. */
const KEPT_FRAMES = 20;
/** After a stall, the show goes on from where it was. */
const MAX_STEP_S = 0.5;
const LASTS_MS = { affect: 2000, portraits: 1000 };

/** Runs the show while a page watches, and sends each page every frame of it. */
export function screenFeed(context: AgentContext): Feed<Feeds["screen"]> {
  const { bus, clock, time, site } = context;
  const { min, max } = site.space?.cells.bounds ?? { min: { x_m: 0, y_m: 0 }, max: { x_m: 0, y_m: 0 } };
  const middle = { x_m: (min.x_m + max.x_m) / 2, y_m: (min.y_m + max.y_m) / 2 };
  const affect = streamFeed(context, AFFECT, { lasts_ms: LASTS_MS.affect, show: ([it]) => it });
  const portraits = streamFeed(context, PORTRAITS, {
    lasts_ms: LASTS_MS.portraits,
    show: (messages) => messages.flatMap(({ portraits }) => portraits),
  });
  let frames: Feeds["screen"] = [];
  return {
    open() {
      const show = new Show(middle);
      let stepped_ms = clock.now_ms();
      frames = [];
      const cancels = [
        affect.open?.(),
        portraits.open?.(),
        bus.subscribe(HAPPENING, (happening) => show.happen(happening)),
        clock.every(PERIOD_MS, () => {
          const elapsed_s = clamp((clock.now_ms() - stepped_ms) / 1000, 0, MAX_STEP_S);
          stepped_ms = clock.now_ms();
          show.step(elapsed_s, affect.read() ?? AT_REST, portraits.read() ?? []);
          frames = [...frames.slice(1 - KEPT_FRAMES), { t_ms: Math.round(time.now_ms()), ...show.still() }];
        }),
      ];
      return () => cancels.forEach((cancel) => cancel?.());
    },
    read: () => frames,
    beyond: (had, value) =>
      unsent(had, value).map((frame, i, news) =>
        frame.portraits === (news[i - 1] ?? had?.at(-1))?.portraits ? { ...frame, portraits: undefined } : frame
      ),
  };
}
