import { rounded } from "../../../../core/arithmetic.ts";
import { InputError, quote } from "../../../../core/errors.ts";
import type { Point } from "../../../../core/floor_plan.ts";
import { suggestion } from "../../../../core/spelling.ts";
import type { Vector } from "../../../../core/vector.ts";
import { placeOf } from "../../../../edge/avatar/atlas.ts";
import { figureOf, weaponName } from "../../../../edge/avatar/scene.ts";
import type { Bus } from "../../../../mqtt/bus.ts";
import { REFEREE } from "../../../../mqtt/topics/avatar.ts";
import { pickupKindOf } from "./arsenal.ts";
import type { Game } from "./game.ts";
import { MIDDLE_M } from "./level.ts";

const MAX_ITEMS = 500;

/** Stages situations on command. One that is wrong in any part changes nothing. */
export function appointReferee(game: Game, bus: Bus): void {
  const standing = ({ x_m, y_m }: Point): Vector => {
    const isOnMap = Math.abs(x_m) < game.level.width_m / 2 && Math.abs(y_m) < game.level.height_m / 2;
    const at = isOnMap && game.standing(x_m, y_m);
    if (!at) {
      throw new InputError(`(${x_m}, ${y_m}) is ${isOnMap ? "in a wall, or within 0.5 m of one" : "off the map"}`);
    }
    return at;
  };
  bus.serve(REFEREE, ({ players = {}, remove = [], add = [] }) => {
    const changes = Object.entries(players).map(([name, change]) => {
      const player = game.named(name);
      if (player) return { player, ...change, at: change.place && standing(change.place) };
      throw new InputError(
        `there is no player ${quote(name)}${suggestion(name, game.players.map(({ name }) => name))}`,
      );
    });
    const added = add.map((item) => ({ goods: pickupKindOf(item.pickup), at: standing(item) }));
    const unknown = remove === "all" ? undefined : remove.find((id) => !game.items.some((item) => item.id === id));
    if (unknown !== undefined) throw new InputError(`there is no item ${quote(unknown)}`);
    const kept = remove === "all" ? [] : game.items.filter(({ id }) => !remove.includes(id));
    if (kept.length + added.length > MAX_ITEMS) throw new InputError(`a map holds at most ${MAX_ITEMS} items`);

    game.items = kept;
    for (const { goods, at } of added) game.addItem(goods, at);
    for (const { player, place, at, health, frozen } of changes) {
      if (!player.isAlive && (at || health)) game.spawn(player, at);
      if (at) player.place(at, place!.heading_rad);
      if (health) player.health = health;
      else if (health === 0 && player.isAlive) game.kill(player);
      player.isFrozen = frozen ?? player.isFrozen;
    }
    return {
      players: game.players.map((player) => ({
        ...figureOf(player),
        z_m: rounded(player.at[2] - MIDDLE_M, 2),
        weapon: weaponName(player.weapon.type),
        health: player.health,
        kills: player.kills,
        deaths: player.deaths,
      })),
      items: game.items.filter((item) => game.isThere(item)).map(({ id, pickup, at }) => ({
        id,
        pickup,
        ...placeOf(at),
      })),
    };
  });
}
