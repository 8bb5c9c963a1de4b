import { causeOf } from "../core/errors.ts";
import type { Format } from "../core/store.ts";
import type { AgentContext } from "./agent.ts";

/** Returns a function that saves a document. A full disk raises an alert and does not stop the show. */
export function saver<T>(
  { store, clock, alerts }: AgentContext,
  format: Format<T>,
  failed?: (error: unknown) => void,
): (value: T) => Promise<void> {
  const alert = `cannot-save-${format.name}`;
  return (value) =>
    clock.waitFor(store.save(format, value)).then(() => alerts.clear(alert), (error) => {
      const effect = "Visitors notice nothing until then. Check the disk of that PC.";
      alerts.raise(alert, `The ${format.name} would be lost in a restart: ${causeOf(error)}. ${effect}`);
      failed?.(error);
    });
}
