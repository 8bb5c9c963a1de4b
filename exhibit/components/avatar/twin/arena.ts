import { readSecret, type SecretSource } from "../../../../core/secret.ts";
import { avatarAgent } from "../../../../edge/avatar/agent.ts";
import { type AvatarConfig, GAME_DEVICE, USUAL_PORTS } from "../../../../edge/avatar/config.ts";
import { GAME_PACE } from "../../../../edge/avatar/units.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { VENUE } from "../../../../mqtt/topics/avatar.ts";
import { agentsOf, type HostContext, type Site } from "../../../site/site.ts";
import type { ArenaConfig } from "./config.ts";
import { TICK_S } from "./game.ts";
import { admitGuests } from "./guests.ts";
import { CELL_M } from "./level.ts";
import { startMatch } from "./match.ts";
import { openPort } from "./ports.ts";
import { appointReferee } from "./referee.ts";
import { GameServer, type Role } from "./server.ts";

function simulated(site: Site): { id: string; config: AvatarConfig }[] {
  return agentsOf(site, avatarAgent).filter(({ config }) => config.link.scheme === "twin");
}

/** The arena is locked with the first password that one of its avatars has. */
export function arenaSecrets(site: Site): SecretSource[] {
  return simulated(site).flatMap(({ config }) => config.password ?? []).slice(0, 1);
}

/** Starts a game if the site has a simulated avatar. Returns their connections by `agent/device`. */
export async function simulateArena(config: ArenaConfig, context: HostContext): Promise<Map<string, SimulatedDevice>> {
  const { bus, clock, site } = context;
  const avatars = simulated(site);
  if (avatars.length === 0) return new Map();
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
  // A run in virtual time has no console, and must open no socket.
  const isLive = context.peers("console").length > 0;
  bus.publish(VENUE, {
    map: config.map,
    cell_m: CELL_M,
    rows: game.level.rows.map((row) => row.replace(/[a-z]/g, ".").replace(/[A-Z]/g, "=")),
    ports: isLive ? { bots: await listen("bots"), observers: await listen("observers") } : undefined,
  });
  return new Map(avatars.map(({ id, config }) => [
    `${id}/${GAME_DEVICE}`,
    server.device(config.observe === undefined ? "bots" : "observers"),
  ]));
}
