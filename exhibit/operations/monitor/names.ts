// The rules for topics and filters that a user types (MQTT 3.1.1, sections 1.5.3 and 4.7).
import { InputError, quote } from "../../../core/errors.ts";

const MAX_BYTES = 65_535;
const encoder = new TextEncoder();

function objection(text: string): string | undefined {
  if (text === "") return "is empty";
  if (/\p{Cc}/u.test(text)) return "holds a control character, for which a broker may hang up";
  if (encoder.encode(text).length > MAX_BYTES) return `is longer than ${MAX_BYTES} bytes`;
}

export function checkedTopic(topic: string): string {
  const cause = objection(topic) ?? (/[+#]/.test(topic) && "holds + or #, which belong only in filters");
  if (cause) throw new InputError(`the topic ${quote(topic)} ${cause}`);
  return topic;
}

export function checkedFilter(filter: string): string {
  const isMisplaced = /[^/][+#]|\+[^/]|#./s.test(filter);
  const cause = objection(filter) ?? (isMisplaced && "must have + only as a whole level, and # only as the last");
  if (cause) throw new InputError(`the filter ${quote(filter)} ${cause}`);
  return filter;
}

/** Filters to subscribe to together. */
export function checkedFilters(filters: readonly string[]): readonly string[] {
  filters.forEach((filter, i) => {
    checkedFilter(filter);
    const other = filters.slice(0, i).find((earlier) => overlap(earlier, filter));
    if (other === undefined) return;
    throw new InputError(`the filters ${quote(other)} and ${quote(filter)} overlap, so messages could count twice`);
  });
  return filters;
}

/** A broker throws a client off when another has its id, and any number of monitors may be open. */
export function freshClientId(): string {
  return `monitor-${crypto.randomUUID().slice(0, 8)}`;
}

/** Whether some topic lies under both filters. Brokers differ on how often they would send it. */
export function overlap(one: string, other: string): boolean {
  // A wildcard at the start does not cover the broker's own topics.
  if (one.startsWith("$") !== other.startsWith("$")) return false;
  const a = one.split("/");
  const b = other.split("/");
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    if (a[i] === "#" || b[i] === "#") return true;
    if (i >= Math.min(a.length, b.length) || (a[i] !== b[i] && a[i] !== "+" && b[i] !== "+")) return false;
  }
  return true;
}
