import type { AgentContext } from "../../../mqtt/agent.ts";
import { CUES, GAME } from "../../../mqtt/topics/mind.ts";
import { PUBLIC } from "../../../mqtt/topics/twin.ts";
import type { VisitingCrowd } from "./visiting_crowd.ts";

/** Tells the simulated visitors which game is on, and lets an experimenter change who comes. */
export function directCrowd({ guide, tastes, playing }: VisitingCrowd, { bus }: AgentContext): void {
  bus.subscribe(GAME, ({ match }) => {
    playing.game = match?.phase === "over" ? undefined : match?.game;
  });
  bus.serve(PUBLIC, ({ group_size, change_tastes }) => {
    if (group_size !== undefined) guide.resize(group_size);
    if (change_tastes) tastes.change();
    return { best_cues: tastes.best.map((cue) => CUES[cue]), ...tastes.tally };
  });
}
