import type { AgentContext } from "./agent.ts";

const SPELL_MS = 60_000;
/** Enough for someone who is trying one thing after another, and few enough that a flood cannot fill the log. */
const LINES_PER_SPELL = 10;

/**
 * Returns a function that takes the cause for which input from `source`, a program outside the site, was not acted on.
 * An alert stands until a whole minute has had none.
 */
export function complaints(
  source: string,
  { alerts, clock, log, report }: Pick<AgentContext, "alerts" | "clock" | "log" | "report">,
): (cause: string) => void {
  const told = new Set<string>();
  let total = 0;
  let untold = 0;
  let standing = false;
  const review = (): void => {
    if (untold > 0) log.warn(`refused ${untold} more from ${source} in the last minute`);
    standing = told.size > 0;
    told.clear();
    untold = 0;
    if (standing) clock.after(SPELL_MS, review);
    else alerts.clear("refused");
  };
  report(() => [{ name: "refused", label: "Inputs refused", value: total }]);

  return (cause) => {
    total++;
    if (told.has(cause) || told.size >= LINES_PER_SPELL) return void untold++;
    told.add(cause);
    if (standing) return log.warn(`refused input from ${source}: ${cause}`);
    standing = true;
    clock.after(SPELL_MS, review);
    const rest = "Visitors may miss a cue. The log has any later causes.";
    alerts.raise("refused", `Input from ${source} was refused: ${cause}${cause.endsWith("?") ? "" : "."} ${rest}`);
  };
}
