import type { z } from "zod";
import { type Config, type Context, type Declarations, Definition, forUser } from "./definitions.ts";

/**
 * An agent that lives on topics. `start` sets it going, and returns.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { agent, topics, z } from "innervate";
 *
 * // A file makes this its default export.
 * const usher = agent({
 *   config: { limit: z.int().default(30) },
 *   hears: [topics.tracks],
 *   start({ limit }, { bus, alerts }) {
 *     bus.subscribe(topics.tracks, ({ tracks }) => {
 *       if (tracks.length > limit) alerts.raise("crowded", "The room is too full. Hold the next group back.");
 *       else alerts.clear("crowded");
 *     });
 *   },
 * });
 * assert.ok(usher);
 * assert.throws(() => agent({ hears: ["tracks" as never], start() {} }), /must be a list of topics/);
 * ```
 */
export function agent<Keys extends z.ZodRawShape = Record<never, never>>(
  own: Declarations<Keys> & { start(config: Config<Keys>, context: Context): void | Promise<void> },
): Definition {
  return new Definition(own, { start: (config, context) => own.start(config as Config<Keys>, forUser(context)) });
}
