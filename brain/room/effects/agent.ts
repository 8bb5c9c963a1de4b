import { z } from "zod";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { COLOURS, LOAD } from "../../../mqtt/topics/floor.ts";
import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { HAPPENING } from "../../../mqtt/topics/mind.ts";
import { INTERACTION, MODE, type Mode, MODES, POPULATIONS, TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { watchFooting } from "../footing.ts";
import { latestTracks } from "../latest.ts";
import { FlashGuard } from "./flash_guard.ts";
import { clapper } from "./flowers.ts";
import { paintings } from "./paintings.ts";
import { Show } from "./show.ts";
import { Successes } from "./successes.ts";

const NOTICE_PERIOD_S = 0.2;
/** After a pause of the process, the effects go on from where they were and do not jump. */
const MAX_FRAME_S = 0.2;
/** Events are queued while the broker is away, and a flower for an old clap would answer nobody. */
const OLD_CLAP_MS = 1000;
const FLOWER_WEIGHT = 0.25;
const FLOWERING = ["wake", "explore", "group"] as const;

export const effectsAgent: AgentKind<{ reflexes_in: Mode[]; flowers_in: Mode[] }> = {
  kind: "effects",
  isBrain: true,
  description: "Colours the floor or the space's cells, in layers, as the mode and the visitors ask.",
  absence: "Tiles show only their own reflexes.",
  needsSpace: true,
  hears: (_config, { floor }) => [floor ? LOAD : TRACKS, MODE],
  config: () =>
    z.strictObject({
      reflexes_in: z.array(z.enum(MODES)).default([]).describe(
        "The modes in which tiles are left to their own reflexes.",
      ),
      flowers_in: z.array(z.enum(FLOWERING)).default([...FLOWERING]).describe("Those in which a clap draws a flower."),
    }),

  start({ reflexes_in, flowers_in }, context) {
    const { bus, clock } = context;
    const plan = spaceOf(context).cells;
    const seen = latestTracks(context);
    const only = (chosen: Mode): number[] => MODES.map((each) => Number(each === chosen));
    let mode: Mode = "sleep";
    let select = only(mode);
    // The state alone is enough to run on, so that any program can stand in for the modes agent.
    bus.subscribe(MODE, (state) => {
      mode = state.mode;
      select = only(mode);
    });
    bus.subscribe(POPULATIONS, (populations) => select = populations.select);

    const clappers: Visitor[] = [];
    bus.subscribe(SOUND, ({ kind, x_m, y_m }, { t_ms }) => {
      if (kind !== "clap" || x_m === undefined || y_m === undefined || context.time.now_ms() - t_ms > OLD_CLAP_MS) {
        return;
      }
      const visitor = flowers_in.includes(mode) ? clapper({ x_m, y_m }, seen().tracks) : undefined;
      if (visitor === undefined) return;
      clappers.push(visitor);
      bus.publish(INTERACTION, { kind: "flower", visitor: visitor.id, weight: FLOWER_WEIGHT });
      bus.publish(HAPPENING, { kind: "flower", x_m: visitor.x_m, y_m: visitor.y_m });
    });

    // Load is answered at once, with the tracks of the frame before. Waiting for the tracker would cost a broker hop.
    const show = new Show(plan, reflexes_in);
    const paintOver = paintings(context);
    const guard = new FlashGuard(plan.count);
    const everyTile = new Uint8Array(Math.ceil(plan.count / 8)).fill(0xff);
    let last_ms = clock.now_ms();
    watchFooting(context, (load_kg, sensed_ms) => {
      const dt_s = Math.min(MAX_FRAME_S, (clock.now_ms() - last_ms) / 1000);
      last_ms = clock.now_ms();
      const rgb = show.render(select, { dt_s, load_kg, visitors: seen().tracks, clappers: clappers.splice(0) });
      paintOver(rgb);
      bus.publish(COLOURS, {
        answers_ms: sensed_ms,
        reflexes: reflexes_in.includes(mode) ? everyTile : undefined,
        rgb: guard.pass(rgb, dt_s),
      });
    });

    const successes = new Successes(plan);
    clock.every(1000 * NOTICE_PERIOD_S, () => {
      for (const success of successes.step(NOTICE_PERIOD_S, mode, seen().tracks)) bus.publish(INTERACTION, success);
    });
  },
};
