import { z } from "zod";
import { Failure } from "../core/errors.ts";
import type { AgentContext } from "./agent.ts";
import type { Command } from "./topic.ts";
import { share } from "./topics/aiming.ts";
import { SET_OPENING } from "./topics/hours.ts";
import { MASTER } from "./topics/lights.ts";
import { CHOOSE_GAME, GAMES } from "./topics/mind.ts";
import { HOLD, MODES } from "./topics/room.ts";

/** Hands a choice back to the room. */
export const AUTO = "auto";

export const SETTING_KEYS = {
  mode: z.enum([AUTO, ...MODES]).optional().describe("The mode to hold. `auto` lets the cycle go on."),
  game: z.enum([AUTO, ...GAMES]).optional().describe("The game for Play. `auto` goes by the head count."),
  opening: z.enum([AUTO, "open", "closed"]).optional().describe("Overrides the opening hours. `auto` keeps them."),
  blackout: z.boolean().optional().describe("Whether the lights are blacked out."),
  grand_master: share.optional().describe("The grand master of the lights."),
};

/** All that a program outside the site may change. */
export type Settings = z.infer<z.ZodObject<typeof SETTING_KEYS>>;

/** The commands that a kind with controls lists in its `asks`. */
export const CONTROL_COMMANDS: readonly Command<unknown, unknown>[] = [HOLD, CHOOSE_GAME, SET_OPENING, MASTER];

/** A flash is two changes, so a controller that toggles the blackout stays under three flashes a second. */
const GAP_MS = 200;

type ControlContext = Pick<AgentContext, "bus" | "clock" | "fail"> & { peers(kind: string): string[] };

/** Returns a function that turns settings into commands to whichever agents obey them. */
export function controls(context: ControlContext, failed: (cause: string) => void): (settings: Settings) => void {
  const hold = paced(HOLD, context, failed);
  const choose = paced(CHOOSE_GAME, context, failed);
  const override = paced(SET_OPENING, context, failed);
  const master = paced(MASTER, context, failed);
  return ({ mode, game, opening, blackout, grand_master }) => {
    if (opening !== undefined) override({ to: opening === AUTO ? "calendar" : opening });
    if (game !== undefined) choose({ game: game === AUTO ? null : game });
    if (mode !== undefined) hold({ mode: mode === AUTO ? null : mode });
    // As one command, or the lights could come back at the old level.
    const levels = { ...blackout !== undefined && { blackout }, ...grand_master !== undefined && { grand_master } };
    if (Object.keys(levels).length > 0) master(levels);
  };
}

/** The first request goes at once. Those that follow too soon are merged, so that a fader's last position is never lost. */
function paced<Request extends object>(
  command: Command<Request, unknown>,
  { bus, clock, peers, fail }: ControlContext,
  failed: (cause: string) => void,
): (request: Request) => void {
  let waiting: Request | undefined;
  let resting = false;
  const send = (): void => {
    const request = waiting;
    waiting = undefined;
    resting = request !== undefined;
    if (request === undefined) return;
    clock.after(GAP_MS, send);
    const agents = peers(command.owner);
    if (agents.length === 0) failed(`the site has no ${command.owner} agent`);
    for (const agent of agents) {
      bus.request(command, agent, request)
        .catch((error) => error instanceof Failure ? failed(error.message) : fail(error));
    }
  };
  return (request) => {
    waiting = { ...waiting, ...request };
    if (!resting) send();
  };
}
