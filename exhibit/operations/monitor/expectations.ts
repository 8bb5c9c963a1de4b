import { topicName } from "../../../mqtt/topic.ts";
import { CATALOGUE } from "../../components/catalogue.ts";
import type { Site } from "../../site/site.ts";

/** Topics that must be there, each with the longest that it may be quiet. That is `Infinity` for most states. */
export type Expectations = ReadonlyMap<string, number>;

/** A busy PC or a wireless link can hold anything up for nearly this long. */
export const MIN_PATIENCE_MS = 2000;

export function patienceFor(period_ms: number): number {
  return Math.max(MIN_PATIENCE_MS, 3 * period_ms);
}

/** The states and the steady streams of each of a site's agents. */
export function expectedOf({ name, agents }: Site): Map<string, number> {
  const owed = CATALOGUE.filter((topic) => !topic.isOptional && (topic.kind === "state" || topic.period_ms));
  return new Map(agents.flatMap(({ id, kind }) =>
    owed.filter(({ owner }) => owner === kind.kind || owner === "any")
      .map(({ channel, period_ms = Infinity }) => [topicName(name, id, channel), patienceFor(period_ms)] as const)
  ));
}
