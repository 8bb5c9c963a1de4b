import { quantile, rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import { ORDER, OVERRIDE, SLOT_BYTES } from "../../firmware/ring_frame.ts";
import { floorOf } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { type ColourFrame, COLOURS, HIGHLIGHT, HIGHLIGHT_LASTS_MS } from "../../mqtt/topics/floor.ts";
import type { EdgeContext } from "../link/context.ts";

/** From the brain's last word to tiles on their reflexes: the wait for the next cycle and its frame are part of it. */
const FALL_BACK_MS = 250;

/** What the tiles are to show: a wizard's highlights, black out of hours, the brain's colours, or else their reflexes. */
export class Orders {
  readonly #context: EdgeContext;
  readonly #timetable: Timetable;
  readonly #dark: { frame: ColourFrame; until_ms: number };
  #colours?: { frame: ColourFrame; until_ms: number };
  #highlight?: { frame: ColourFrame; until_ms: number };

  constructor(context: EdgeContext, rate_hz: number) {
    this.#context = context;
    const { bus, clock, time } = context;
    const plan = floorOf(context);
    this.#timetable = new Timetable(context);
    this.#dark = { frame: { answers_ms: 0, rgb: new Uint8Array(3 * plan.count) }, until_ms: Infinity };
    let delays_ms: number[] = [];
    bus.subscribe(COLOURS, (frame, origin) => {
      if (frame.rgb.length !== 3 * plan.count) {
        return bus.reject(COLOURS, origin, `it has ${frame.rgb.length / 3} tiles, and the floor has ${plan.count}`);
      }
      this.#colours = { frame, until_ms: clock.now_ms() + FALL_BACK_MS - 2000 / rate_hz };
      if (frame.answers_ms > 0) delays_ms.push(time.now_ms() - frame.answers_ms);
    });
    bus.serve(HIGHLIGHT, ({ tiles }) => {
      const rgb = new Uint8Array(3 * plan.count);
      for (const { tile, colour } of tiles ?? []) {
        const index = plan.named(tile);
        if (index === undefined) throw new InputError(plan.noSuchTile(tile));
        rgb.set(colour, 3 * index);
      }
      this.#highlight = tiles
        ? { frame: { answers_ms: 0, rgb }, until_ms: clock.now_ms() + HIGHLIGHT_LASTS_MS }
        : undefined;
      return {};
    });
    context.report(() => {
      const value = rounded(quantile(delays_ms, 0.5), 1);
      delays_ms = [];
      return [{ name: "answer_ms", label: "Load to colours", value, unit: "ms" }];
    });
  }

  /** Writes an outgoing slot for each of a chain's positions, given the tile at each. */
  fill(tiles: Int32Array, orders: Uint8Array): Uint8Array {
    const now_ms = this.#context.clock.now_ms();
    const show = this.#timetable.phase === "open" ? this.#colours : this.#dark;
    const frame = [this.#highlight, show].find((source) => source && now_ms < source.until_ms)?.frame;
    orders.fill(0);
    for (let position = 0; frame && position < tiles.length; position++) {
      const index = tiles[position];
      if (frame.reflexes && frame.reflexes[index >> 3] >> (index & 7) & 1) continue;
      const at = SLOT_BYTES * position;
      for (let i = 0; i < 3; i++) orders[at + ORDER.rgb + i] = frame.rgb[3 * index + i];
      orders[at + ORDER.flags] = OVERRIDE;
    }
    return orders;
  }
}
