import { z } from "zod";
import type { Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { saver } from "../../../mqtt/saver.ts";
import { MODES } from "../../../mqtt/topics/room.ts";
import type { Feelings, FeelingsState } from "./affect.ts";
import type { Goals, GoalState } from "./goals.ts";
import type { ModeSelection, SelectionState } from "./selection.ts";

const PERIOD_MS = 5000;
/** After longer than this, the visitors have seen the show end, and it begins again with Sleep. */
const RESUMABLE_MS = 120_000;

const numbers = <Key extends string>(...keys: Key[]) =>
  Object.fromEntries(keys.map((key) => [key, z.number()])) as Record<Key, z.ZodNumber>;
const GOALS = numbers("survival", "recognition", "interaction");
const population = z.array(z.number()).length(MODES.length);

export const FORMAT: Format<
  { saved_ms: number; goals: GoalState; selection: SelectionState; feelings: FeelingsState }
> = {
  name: "cycle",
  version: 1,
  schema: z.object({
    saved_ms: z.number(),
    goals: z.object({
      ...GOALS,
      ...numbers("happiness", "visitors", "arrivals", "successes"),
      known: z.array(z.number()),
    }),
    selection: z.object({
      input: population,
      competition: population,
      select: population,
      timer: population,
      linger: population,
      held: z.enum(MODES).nullable(),
    }),
    feelings: z.object({
      ...numbers("arousal", "valence", "joy", "sadness", "anger", "surprise", "expected_recognition"),
      peaks: z.object(GOALS),
    }),
  }),
};

/** Takes the show up where a run that has just ended left it, and leaves the same for the next. */
export async function resume(
  goals: Goals,
  selection: ModeSelection,
  feelings: Feelings,
  context: AgentContext,
): Promise<void> {
  const { clock, store } = context;
  const last = await clock.waitFor(store.load(FORMAT));
  // An operator's hold is saved at once, and so may be newer.
  if (
    last && Math.abs(clock.wall_ms() - last.saved_ms) < RESUMABLE_MS &&
    last.selection.held === selection.populations.held
  ) {
    goals.restore(last.goals);
    selection.restore(last.selection);
    feelings.restore(last.feelings);
  }
  const write = saver(context, FORMAT);
  const save = (): Promise<void> =>
    write({ saved_ms: clock.wall_ms(), goals: goals.save(), selection: selection.save(), feelings: feelings.save() });
  clock.every(PERIOD_MS, save);
  context.defer(save);
}
