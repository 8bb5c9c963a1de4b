import { HIGHLIGHT, HIGHLIGHT_LASTS_MS } from "../../mqtt/topics/floor.ts";
import type { Guide } from "../wizard/wizard.ts";

export interface LitTile {
  /** The tile's name. */
  readonly tile: string;
  readonly colour: number[];
}

/** A step's hold on the floor's lamps. The tiles are dark but for those that it lights, until the step ends. */
export class TileLights {
  #tiles: LitTile[] = [];

  constructor(private readonly guide: Guide) {
    // Not handing back at the end of a step keeps the show from flickering in before the next. It times out instead.
    const cancel = guide.context.clock.every(HIGHLIGHT_LASTS_MS / 3, () => this.light(this.#tiles));
    guide.signal.addEventListener("abort", cancel);
    this.light([]);
  }

  /** Resolves to whether every floor agent has taken it. */
  async light(tiles: LitTile[]): Promise<boolean> {
    const { bus, peers } = this.guide.context;
    this.#tiles = tiles;
    const replies = await Promise.allSettled(peers("floor").map((agent) => bus.request(HIGHLIGHT, agent, { tiles })));
    return replies.every(({ status }) => status === "fulfilled");
  }
}
