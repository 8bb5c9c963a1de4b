import type { z } from "zod";
import { type AnyTopic, type Command, isUsersChannel, type Topic } from "../../../mqtt/topic.ts";
import { type BuiltInTopics, CATALOGUE } from "../../components/catalogue.ts";

/**
 * Every built-in topic and command of docs/topics.md, by its channel.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { topics } from "innervate";
 *
 * assert.equal(topics.tracks.kind, "stream");
 * assert.equal(topics["choose-game"].kind, "command");
 * ```
 */
export const topics = Object.fromEntries(CATALOGUE.map((each) => [each.channel, each])) as BuiltInTopics;

/** No release will have a channel that begins so. */
type Channel = `my-${string}`;

/** By channel: what the file that is being loaded has declared so far. */
const pending = new Map<string, AnyTopic>();

/** The topics that were declared since the last call, which a file's default export takes for its own. */
export function takeDeclaredTopics(): AnyTopic[] {
  const declared = [...pending.values()];
  pending.clear();
  return declared;
}

function common(channel: Channel): { channel: string; owner: string; description: string } {
  if (isUsersChannel(channel)) return { channel, owner: "user", description: "" };
  throw new TypeError(`a channel of your own must be like my-name, and at most 40 long; not ${channel}`);
}

/**
 * Declares a topic of your own. Declare it at the top of a file, and the site file can name its channel.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { topic, z } from "innervate";
 *
 * const BUTTON = topic("my-button", "event", z.object({ presses: z.int() }));
 * assert.equal(BUTTON.channel, "my-button");
 * ```
 */
export function topic<T extends object>(
  channel: Channel,
  kind: "stream" | "state" | "event",
  schema: z.ZodType<T>,
): Topic<T> {
  const declared = { ...common(channel), kind, schema };
  pending.set(channel, declared);
  return declared;
}

/**
 * Declares a command of your own, with the schemas of its request and its reply.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { command, z } from "innervate";
 *
 * const RESET = command("my-reset", z.object({}), z.object({ visitors: z.int() }));
 * assert.equal(RESET.kind, "command");
 * ```
 */
export function command<Request extends object, Reply extends object>(
  channel: Channel,
  schema: z.ZodType<Request>,
  reply: z.ZodType<Reply>,
): Command<Request, Reply> {
  const declared = { ...common(channel), kind: "command" as const, schema, reply };
  pending.set(channel, declared);
  return declared;
}
