import type { Cancel } from "../../core/clock.ts";
import { type AgentContext, floorOf } from "../../mqtt/agent.ts";
import { LOAD, type LoadFrame } from "../../mqtt/topics/floor.ts";

/** How long the first floor agent's frame waits for the others': under half of a cycle at 50 Hz. */
const GATHER_MS = 8;
/** A floor agent that is silent for this long is not waited for, and nothing stands on its tiles. */
const SILENT_MS = 500;
/** Frames go on at this pace when no floor agent speaks, so that tracks end and effects keep moving. */
const IDLE_PERIOD_MS = 100;

/**
 * Joins the frames of all floor agents into one load per tile, once per cycle. `sensed_ms` is the site time of the
 * oldest part, or 0 if there is none. The array is used again for the next call.
 */
export function watchLoad(context: AgentContext, listener: (load_kg: Float32Array, sensed_ms: number) => void): void {
  const { bus, clock } = context;
  const load_kg = new Float32Array(floorOf(context).count);
  const sources = new Map<string, { frame: LoadFrame; heard_ms: number }>();
  const fresh = new Map<string, number>();
  let cancelWait: Cancel | undefined;

  const flush = (): void => {
    cancelWait?.();
    cancelWait = undefined;
    load_kg.fill(0);
    for (const { frame: { tiles, kg } } of sources.values()) {
      for (let i = 0; i < tiles.length; i++) load_kg[tiles[i]] = kg[i];
    }
    const sensed_ms = fresh.size > 0 ? Math.min(...fresh.values()) : 0;
    fresh.clear();
    listener(load_kg, sensed_ms);
  };

  bus.subscribe(LOAD, (frame, origin) => {
    for (let i = 0; i < frame.tiles.length; i++) {
      if (frame.tiles[i] >= load_kg.length) return bus.reject(LOAD, origin, `the floor has no tile ${frame.tiles[i]}`);
    }
    if (fresh.has(origin.agent)) flush();
    sources.set(origin.agent, { frame, heard_ms: clock.now_ms() });
    fresh.set(origin.agent, origin.t_ms);
    if (fresh.size >= sources.size) flush();
    else cancelWait ??= clock.after(GATHER_MS, flush);
  });

  clock.every(IDLE_PERIOD_MS, () => {
    for (const [agent, { heard_ms }] of sources) if (clock.now_ms() - heard_ms > SILENT_MS) sources.delete(agent);
    if (sources.size === 0) flush();
  });
}
