import assert from "node:assert/strict";
import { Random } from "../../../../core/random.ts";
import { Game } from "../../../../exhibit/components/avatar/twin/game.ts";
import { startMatch } from "../../../../exhibit/components/avatar/twin/match.ts";
import { openStage } from "../../../../exhibit/experiments/stage.ts";
import { GUESTS, type Guests, PLAY_GAME, REFEREE } from "../../../../mqtt/topics/avatar.ts";

function steps(game: Game, count: number) {
  for (let i = 0; i < count; i++) game.step();
}

for (const map of ["cloister", "foundry", "catacombs"] as const) {
  Deno.test(`all of ${map} can be reached, and there the waypoint bot finds every sort of item and outfights a walker`, () => {
    const { game, step } = startMatch({ map, rivals: ["waypoint", "walker"] }, new Random(1));
    const { points, distances_m } = game.navigation;
    assert.ok(points.length >= 80);
    assert.ok(distances_m.flat().every(Number.isFinite));
    const taken = { waypoint: [] as string[], walker: [] as string[] };
    game.listen((event) => event.kind === "took" && taken[event.player.name as "walker"].push(event.item.pickup));
    while (game.time_s < 660) {
      step();
      for (const { at: [x, y] } of game.players) {
        assert.ok(game.level.support(x, y, 0.45) < Infinity, `in a wall at ${x}, ${y}`);
      }
    }
    assert.ok(taken.walker.length > 10);
    for (const pickup of ["vial", "shield", "shock", "link", "minigun", "flak"]) {
      assert.ok(taken.waypoint.includes(pickup), pickup);
    }
    const [bot, walker] = game.players;
    assert.ok(bot.kills > 10 + walker.kills);
    assert.ok(bot.kills === walker.deaths);
  });
}

Deno.test("a seed repeats a match, and another does not", () => {
  const [a, b, c] = [1, 1, 2].map((seed) => {
    const { game, step } = startMatch({ map: "foundry", rivals: ["waypoint", "waypoint", "walker"] }, new Random(seed));
    while (game.time_s < 30) step();
    return game.players.map(({ name, at, health }) => ({ name, at, health }));
  });
  assert.deepEqual(a, b);
  assert.notDeepEqual(a, c);
  assert.equal(a[1].name, "waypoint-2");
});

Deno.test("a step stops a runner until it jumps, and the shield on it is back after 27.5 s", () => {
  const game = new Game("cloister", new Random(1));
  const player = game.join("runner");
  const shield = game.items.find(({ pickup }) => pickup === "shield")!;
  game.spawn(player, [-8, 0, 0.96], 0);
  player.route = [shield.at];
  steps(game, 40);
  assert.deepEqual([player.at[0].toFixed(3), player.armour], ["-4.500", 0]);
  game.jump(player);
  let top_m = 0;
  while (game.isThere(shield) && game.time_s < 5) game.step(), top_m = Math.max(top_m, player.at[2] - 0.96);
  // v² / 2g, of 340 and 950 units.
  assert.ok(Math.abs(top_m - 1.217) < 0.01, `${top_m}`);
  assert.equal(player.armour, 50);
  steps(game, 545);
  assert.equal(game.isThere(shield), false);
  steps(game, 10);
  assert.equal(game.isThere(shield), true);
});

Deno.test("a wall stops shots, and an empty weapon is put away", () => {
  const game = new Game("cloister", new Random(1));
  const shooter = game.join("shooter");
  const target = game.join("target");
  game.spawn(shooter, [-10, 4, 0.96], 0);
  game.spawn(target, [-4, 4, 0.96], 0);
  shooter.trigger = "alternate";
  steps(game, 250);
  assert.deepEqual([target.health, target.deaths, shooter.weapon.type], [100, 0, "XWeapons.ShieldGun"]);
});

Deno.test("a person joins, runs 1.1 times as fast as the game's speed, sees only ahead, and is taken out when silent", async () => {
  await using stage = await openStage("neurobot", {
    seed: 1,
    agents: ["avatar"],
    set: ["agents.twin.arena={map: hall, rivals: []}"],
  });
  let seen: Guests | undefined;
  stage.bus.subscribe(GUESTS, (guests) => seen = guests);
  await stage.run(1);
  await assert.rejects(stage.ask(PLAY_GAME, { name: "neurobot" }), /a bot is called "neurobot"/);
  await stage.ask(PLAY_GAME, { name: "Ann" });
  const place = (x_m: number, y_m: number) => ({ place: { x_m, y_m, heading_rad: 0 } });
  await stage.ask(REFEREE, { players: { Ann: place(-18, 0), NeuroBot: place(0, 5) } });
  const views = [];
  for (let i = 0; i < 60; i++) {
    views.push(await stage.ask(PLAY_GAME, { name: "Ann", run_rad: 0 }).then(() => seen!.guests[0]));
  }
  assert.ok(Math.abs(views[50].x_m - views[10].x_m - 2 * 8.8 * 1.1) < 0.5);
  assert.deepEqual([views[10].players.length, views[59].players.length], [1, 0]);
  await stage.run(11);
  assert.deepEqual((await stage.ask(REFEREE, {})).players.map(({ name }) => name), ["NeuroBot"]);
});

Deno.test("the referee names what is wrong, and then changes nothing", async () => {
  await using stage = await openStage("neurobot", {
    seed: 1,
    agents: ["avatar"],
    set: ["agents.twin.arena.rivals=[walker]"],
  });
  await assert.rejects(stage.ask(REFEREE, { remove: "all", players: { wlaker: {} } }), /no player "wlaker".*"walker"/);
  await assert.rejects(stage.ask(REFEREE, { remove: "all", add: [{ pickup: "vial", x_m: -31, y_m: 0 }] }), /in a wall/);
  await assert.rejects(stage.ask(REFEREE, { remove: ["x"] }), /no item "x"/);
  const { items } = await stage.ask(REFEREE, {});
  assert.equal((await stage.ask(REFEREE, { remove: [items[0].id] })).items.length, items.length - 1);
  assert.deepEqual((await stage.ask(REFEREE, { remove: "all" })).items, []);
});
