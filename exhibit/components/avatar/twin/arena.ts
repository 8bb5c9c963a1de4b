import { readSecret } from "../../../../core/secret.ts";
import { avatarAgent } from "../../../../edge/avatar/agent.ts";
import { GAME_DEVICE, USUAL_PORTS } from "../../../../edge/avatar/config.ts";
import { GAME_PACE } from "../../../../edge/avatar/units.ts";
import { VENUE } from "../../../../mqtt/topics/avatar.ts";
import { agentsOf, type HostContext, isLive } from "../../../site/site.ts";
import type { TwinPart } from "../../../twin/part.ts";
import { type ArenaConfig, arenaSecrets } from "./config.ts";
import { TICK_S } from "./game.ts";
import { admitGuests } from "./guests.ts";
import { CELL_M } from "./level.ts";
import { startMatch } from "./match.ts";
import { openPort } from "./ports.ts";
import { appointReferee } from "./referee.ts";
import { GameServer, type Role } from "./server.ts";

/** Starts a game if the site has a simulated avatar. */
export async function simulateArena(
  { arena: config }: { arena: ArenaConfig },
  context: HostContext,
): Promise<TwinPart | undefined> {
  const { bus, clock, site } = context;
  const avatars = agentsOf(site, avatarAgent).filter(({ config }) => config.link.scheme === "twin");
  if (avatars.length === 0) return undefined;
  const [secret] = arenaSecrets(site);
  const password = secret && await clock.waitFor(readSecret(secret, site.folder));
  const { game, step } = startMatch(config, context.random.fork("arena"));
  const server = new GameServer(game, password);
  const tendGuests = admitGuests(game, context);
  appointReferee(game, bus);
  clock.every(1000 * TICK_S / GAME_PACE, () => {
    step();
    server.tick();
    tendGuests();
  });

  const listen = async (role: Role): Promise<number> => {
    const listener = await openPort(server.device(role), USUAL_PORTS[role]);
    context.defer(() => listener[Symbol.dispose]());
    return listener.port;
  };
  bus.publish(VENUE, {
    map: config.map,
    cell_m: CELL_M,
    rows: game.level.rows.map((row) => row.replace(/[a-z]/g, ".").replace(/[A-Z]/g, "=")),
    ports: isLive(site) ? { bots: await listen("bots"), observers: await listen("observers") } : undefined,
  });
  const devices = new Map(avatars.map(({ id, config }) => [
    `${id}/${GAME_DEVICE}`,
    server.device(config.observe === undefined ? "bots" : "observers"),
  ]));
  return { devices };
}
