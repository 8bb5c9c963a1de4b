import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError, quote } from "../../../core/errors.ts";
import { suggestion } from "../../../core/spelling.ts";
import { isProgram } from "../../../core/user_module.ts";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { CHOOSE_GAME, GAME, HAPPENING, type Happening } from "../../../mqtt/topics/mind.ts";
import { INTERACTION, MODE, TRACKS } from "../../../mqtt/topics/room.ts";
import { during } from "../during.ts";
import { easel } from "../easel.ts";
import { watchFooting } from "../footing.ts";
import { latestTracks } from "../latest.ts";
import { BUILT_IN_GAMES, gamesKey, playableGames } from "./games.ts";
import { JumpDetector } from "./jumps.ts";
import { Referee } from "./referee.ts";

const PAINT_PERIOD_MS = 40;
const SCORES_PERIOD_MS = 100;
/** After a pause of the process, a ball goes on from where it was and does not leap. */
const MAX_FRAME_S = 0.1;
/** Toward the interaction goal, in which games count for more than anything else (Eng and others 2003, section 4.4). */
const WEIGHTS: Readonly<Partial<Record<string, number>>> = {
  kick: 1,
  score: 2,
  drum: 0.2,
  shot: 0.5,
  shield: 0.5,
  win: 5,
};

export const playAgent: AgentKind<{ games: string[] }> = {
  kind: "play",
  isBrain: true,
  description: "In Play, runs Football, Pong, Boogie, Gunfight or your own game, as the head count suits.",
  absence: "There are no games.",
  needsSpace: true,
  hears: () => [TRACKS, MODE],
  sources: ({ games }) => games.filter(isProgram),
  config: () => z.strictObject({ games: gamesKey }),

  async checkFiles({ games }, site) {
    const { leftOut } = await playableGames(games, site);
    if (leftOut.length === 0) return [];
    return [`leaves out ${leftOut.join(" and ")}, since only a floor feels stamps and jumps`];
  },

  async start(config, context) {
    const { bus, clock, random } = context;
    const { games } = await clock.waitFor(playableGames(config.games, context.site));
    const { games: spare } = await clock.waitFor(playableGames([...BUILT_IN_GAMES.keys()], context.site));
    const floor = spaceOf(context).cells;
    const seen = latestTracks(context);
    const show = easel(context);
    const isOn = during(["play"], context);
    const happen = ({ kind, x_m, y_m, strength, variant }: Happening): void => {
      const brief = (value?: number): number | undefined => value && rounded(value, 2);
      bus.publish(HAPPENING, { kind, x_m: brief(x_m), y_m: brief(y_m), strength: brief(strength), variant });
      if (WEIGHTS[kind]) bus.publish(INTERACTION, { kind: "played", weight: WEIGHTS[kind] });
    };
    const referee = new Referee({ floor, random, happen }, games, spare);
    const detector = context.site.floor && new JumpDetector(floor);

    let last_ms = clock.now_ms();
    watchFooting(context, (load_kg) => {
      const dt_s = Math.min(MAX_FRAME_S, (clock.now_ms() - last_ms) / 1000);
      last_ms = clock.now_ms();
      if (!isOn()) return referee.stop();
      referee.step({ dt_s, load_kg, visitors: seen().tracks, jumps: detector?.step(dt_s, load_kg) ?? [] });
    });
    clock.every(PAINT_PERIOD_MS, () => show((brush) => referee.paint(brush)));

    let told: string | undefined;
    clock.every(SCORES_PERIOD_MS, () => {
      const state = { match: referee.match, chosen: referee.chosen, games: referee.games };
      const text = JSON.stringify(state);
      if (text === told) return;
      told = text;
      bus.publish(GAME, state);
    });
    bus.serve(CHOOSE_GAME, ({ game }) => {
      const names = referee.games.map(({ name }) => name);
      if (game !== null && !names.includes(game)) {
        throw new InputError(`there is no game ${quote(game)}${suggestion(game, names)}`);
      }
      referee.chosen = game ?? undefined;
      return {};
    });
  },
};
