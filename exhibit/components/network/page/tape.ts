import { useLayoutEffect, useMemo } from "preact/hooks";
import { useConsole, useWatch } from "../../../console/page/live.ts";
import type { ActivityFrame } from "../activity_feed.ts";

/** How much of the network's own time the raster shows. */
export const RASTER_S = 4;
export const HISTORY_S = 20;
/** A rate in figures is the mean over this long, so that it holds still enough to be read. */
const STEADY_S = 1;

export interface Rates {
  readonly from_s: number;
  readonly to_s: number;
  readonly rates_hz: readonly number[];
}

/** What a network has lately done, oldest first. Time for which no frame came is simply not on it. */
export class Tape {
  frames: readonly ActivityFrame[] = [];
  /** Kept for longer than the spikes. */
  history: readonly Rates[] = [];
  /** Counts the times that it was wiped. */
  wipes = 0;
  #last: unknown;

  /** Takes a value of the feed. What stopped, or started again from an earlier time, is not continued. */
  take(news: readonly ActivityFrame[] | null | undefined): void {
    if (news === this.#last) return;
    this.#last = news;
    if (!news) return this.#wipe();
    for (const frame of news) {
      const { from_s, to_s, populations } = frame;
      if (from_s < (this.frames.at(-1)?.to_s ?? -Infinity)) this.#wipe();
      this.frames = [...this.frames.filter((old) => old.to_s > from_s - RASTER_S - 1), frame];
      this.history = [
        ...this.history.filter((old) => old.from_s >= to_s - HISTORY_S),
        { from_s, to_s, rates_hz: populations.map(({ rate_hz }) => rate_hz) },
      ];
    }
  }

  rate_hz(population: number): number | undefined {
    const end_s = this.history.at(-1)?.to_s;
    if (end_s === undefined) return undefined;
    const recent = this.history.filter(({ to_s }) => to_s > end_s - STEADY_S + 1e-6);
    return recent.reduce((sum, { rates_hz }) => sum + (rates_hz[population] ?? 0), 0) / recent.length;
  }

  #wipe(): void {
    this.frames = [];
    this.history = [];
    this.wipes++;
  }
}

/** A new tape for each `run`. It listens for itself, because two updates may make only one render. */
export function useTape(agent: string, run: unknown): Tape {
  const { connection } = useConsole();
  const name = `activity/${agent}` as const;
  const tape = useMemo(() => new Tape(), [agent, run]);
  tape.take(connection.value(name));
  useLayoutEffect(() => connection.watch(name, () => tape.take(connection.value(name))), [tape]);
  useWatch(connection, name);
  return tape;
}
