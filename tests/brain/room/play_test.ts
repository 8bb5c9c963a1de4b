import assert from "node:assert/strict";
import { JumpDetector } from "../../../brain/room/play/jumps.ts";
import { Referee } from "../../../brain/room/play/referee.ts";
import { apart, gridLayout } from "../../../core/floor_layout.ts";
import { FloorPlan, type Point } from "../../../core/floor_plan.ts";
import { Random } from "../../../core/random.ts";
import { VisitingCrowd } from "../../../exhibit/twin/crowd/visiting_crowd.ts";
import { CHOOSE_GAME, GAME, GAMES } from "../../../mqtt/topics/mind.ts";
import { HOLD } from "../../../mqtt/topics/room.ts";
import { scratch } from "../../needs.ts";
import { SEVEN, virtualRoom } from "../../support/room.ts";
import { scriptedGame } from "./players.ts";

const ADA = new FloorPlan(gridLayout({ shape: "hexagon", pitch_m: 0.66, columns: 20, rows: 18 }));

Deno.test("Football: the ball stays on the floor, speeds up with each kick, and five kicks win", async () => {
  await using game = await scriptedGame("football", [[-1, 0], [2, 2], [-3, -2], [4, -2]]);
  const shown_s: number[] = [];
  const ended = await game.play((t_s) => {
    const place = game.ball();
    for (const person of game.people) person.goal = place && apart(person, place) < 3 ? place : undefined;
    if (place) shown_s.push(t_s);
  });
  const kicks = game.of("kick");
  assert.ok(ended);
  assert.ok(shown_s.length * 0.04 > 0.9 * shown_s.at(-1)!);
  assert.equal(game.scores()[0], 5);
  assert.equal(game.seen.match!.winner, game.seen.match!.scores[0].name);
  assert.equal(game.scores().reduce((sum, each) => sum + each), kicks.length);
  // From each kick to whatever the ball meets next.
  const legs = game.seen.happenings.filter(({ x_m }) => x_m !== undefined);
  const speeds_m_s = legs.slice(1).flatMap((end, i) =>
    legs[i].kind === "kick" && end.t_s - legs[i].t_s > 0.5
      ? apart(end as Point, legs[i] as Point) / (end.t_s - legs[i].t_s)
      : []
  );
  assert.ok(speeds_m_s.length >= 4, `${speeds_m_s}`);
  assert.ok(speeds_m_s.every((speed, i) => i === 0 || speed > 1.02 * speeds_m_s[i - 1]), `${speeds_m_s}`);
  assert.equal(game.of("win").length, 1);
});

Deno.test("Pong: a paddle is at its team's centre of gravity, and the team that follows the ball wins by three", async () => {
  await using game = await scriptedGame("pong", [[-4, 0], [4, 4.5], [3, 2.3]]);
  const [keeper, light, heavy] = game.people;
  await game.until(0.2);
  const paddle = game.showing(255, 89, 0);
  const centre_m = (light.kg * light.y_m + heavy.kg * heavy.y_m) / (light.kg + heavy.kg);
  assert.ok(paddle.length >= 3);
  assert.ok(paddle.every(({ x_m }) => x_m > 6));
  assert.ok(Math.abs(paddle.reduce((sum, { y_m }) => sum + y_m, 0) / paddle.length - centre_m) < 0.3);
  for (const person of [light, heavy]) person.goal = { x_m: person.x_m, y_m: 4.6 };
  assert.ok(await game.play(() => keeper.goal = { x_m: -4, y_m: game.ball()?.y_m ?? 0 }));
  assert.deepEqual([game.scores(), game.seen.match!.winner], [[3, 0], "Left"]);
  assert.ok(game.of("score").every(({ x_m }) => x_m! > 5.5));
});

Deno.test("Boogie: the floor pulses at the dancers' tempo, changes colour with it, and white tiles are drums", async () => {
  await using game = await scriptedGame("boogie", [[-3, 1], [3, 1], [0, -3]]);
  const corner: { t_s: number; colour: number[] }[] = [];
  const drummer = game.people[2];
  const ended = await game.play((t_s) => {
    game.people.forEach((person, i) =>
      person.scale = 1 + 0.4 * Math.sin(2 * Math.PI * (t_s < 12 ? 1.2 : 2.2) * t_s + 0.4 * i)
    );
    if (t_s > 21) drummer.goal ??= game.showing(255, 255, 255).sort((a, b) => apart(a, drummer) - apart(b, drummer))[0];
    corner.push({ t_s, colour: game.colour(0) });
  });
  const heard = (from_s: number, to_s: number) => {
    const colours = corner.filter(({ t_s }) => t_s >= from_s && t_s < to_s).map(({ colour }) => colour);
    const levels = colours.map(([red, green, blue]) => red + green + blue);
    const middle = (Math.max(...levels) + Math.min(...levels)) / 2;
    const [red, , blue] = colours[levels.indexOf(Math.max(...levels))];
    return {
      pulse_hz: levels.filter((level, i) => level >= middle && levels[i - 1] < middle).length / (to_s - from_s),
      red,
      blue,
    };
  };
  const slow = heard(7, 12);
  const fast = heard(20, 30);
  assert.ok(ended, JSON.stringify({ slow, fast }));
  assert.ok(Math.abs(slow.pulse_hz - 1.2) <= 0.21, JSON.stringify({ slow, fast }));
  assert.ok(Math.abs(fast.pulse_hz - 2.2) <= 0.21, JSON.stringify({ slow, fast }));
  assert.ok(slow.blue > slow.red, JSON.stringify({ slow, fast }));
  assert.ok(fast.red > fast.blue, JSON.stringify({ slow, fast }));
  assert.ok(game.of("drum").filter((drum) => apart(drum as Point, drummer) < 0.1).length >= 8);
  assert.deepEqual(game.scores(), [game.of("drum").length]);
});

Deno.test("Gunfight: jumps shoot, a shield stops bullets and shooting, leaving loses, and the last one wins", async () => {
  await using game = await scriptedGame("gunfight", [[-5, 0.3], [3, 0.3], [0, 4]]);
  const [shooter, target, quitter] = game.people;
  assert.deepEqual(game.scores(), [3, 3, 3]);
  quitter.scale = 0;
  await game.until(5);
  assert.deepEqual([game.scores(), game.of("out").length], [[3, 3, 0], 1]);

  shooter.jump(1);
  target.jump(0);
  await game.until(1.2);
  target.jump(-1);
  await game.until(2.5);
  assert.deepEqual(["shot", "shield", "bounce", "hit"].map((kind) => game.of(kind).length), [1, 1, 1, 0]);

  target.jump(-1);
  await game.until(3);
  assert.deepEqual(game.scores(), [3, 2, 0]);
  assert.ok(apart(game.of("hit")[0] as Point, shooter) < 0.4);
  let shots = 0;
  assert.ok(await game.play((t_s) => t_s >= 2.5 * shots && shots++ < 3 && shooter.jump(1)));
  assert.deepEqual([game.scores(), game.of("shot").length], [[2, 0, 0], 5]);
  assert.equal(game.seen.match!.winner, game.seen.match!.scores[0].name);
});

/** The jumps that are found in a crowd's load, and those that were made. */
function jumpsAmong(group_size: number, game: "gunfight" | undefined) {
  const crowd = new VisitingCrowd(ADA, new Random(3), { group_size });
  const detector = new JumpDetector(ADA);
  const lights = new Uint8Array(3 * ADA.count);
  let found = 0;
  let made = 0;
  let flying = 0;
  for (let t_s = 0; t_s < 120; t_s += 0.02) {
    crowd.playing.game = t_s > 25 ? game : undefined;
    crowd.step(0.02, lights);
    const load_kg = new Float32Array(ADA.count);
    let feet = 0;
    crowd.contacts((x_m, y_m, kg) => kg === 0 ? feet++ : load_kg[ADA.tileAt(x_m, y_m)] += kg);
    made += Math.max(0, feet / 2 - flying);
    flying = feet / 2;
    found += detector.step(0.02, load_kg.map((kg) => kg < 3 ? 0 : kg)).length;
  }
  return { found, made };
}

Deno.test("a crowd's walking is taken for a jump less than once a minute, and nine in ten of its jumps are found", () => {
  assert.ok(jumpsAmong(25, undefined).found < 2);
  const { found, made } = jumpsAmong(8, "gunfight");
  console.log(`${found} of ${made} jumps were found`);
  assert.ok(made > 100, `${found} of ${made}`);
  assert.ok(found >= 0.9 * made, `${found} of ${made}`);
  assert.ok(found <= 1.05 * made, `${found} of ${made}`);
});

Deno.test("games are chosen by the head count, and take turns", () => {
  const played = (heads: number) => {
    const referee = new Referee({ floor: ADA, random: new Random(1), happen() {} });
    const visitors = Array.from({ length: heads }, (_, id) => (
      { id, ...ADA.layout.tiles[7 * id], speed_m_s: 0, heading_rad: 0, weight_kg: 70, age_s: 9, people: 1 }
    ));
    const names = new Set<string | undefined>();
    for (let i = 0; i < 3000; i++) {
      referee.step({ dt_s: 0.1, load_kg: new Float32Array(ADA.count), visitors, jumps: [] });
      names.add(referee.match?.game);
    }
    return GAMES.filter((game) => names.has(game)).join(" ");
  };
  assert.deepEqual([0, 1, 3, 8, 25, 45].map(played), [
    "",
    "football",
    "football gunfight",
    "football pong gunfight",
    "football pong boogie",
    "boogie",
  ]);
});

Deno.test("every behaviour and game runs on seven tiles, and on a corridor one tile wide", async () => {
  const agents = ["identify", "group", "play"].map((kind) => `agents.${kind}={}`);
  using folder = scratch();
  const corridor = folder.write(
    "site.yaml",
    JSON.stringify({
      version: 1,
      site: "corridor",
      floor: { shape: "square", grid: { columns: 12, rows: 1, pitch_m: 1 } },
      agents: {
        twin: { group_size: 3 },
        floor: { rings: { a: { link: "twin", tiles: "0..11" } } },
        tracker: {},
        modes: {},
        effects: {},
      },
    }),
  );
  for (const site of [SEVEN, corridor]) {
    await using room = await virtualRoom(site, [...agents, "agents.twin.group_size=3"]);
    const states = room.watcher.collect(GAME);
    await room.run(5);
    await room.ask(HOLD, "modes", { mode: "group" });
    await room.run(15);
    await room.ask(HOLD, "modes", { mode: "play" });
    for (const game of GAMES) {
      await room.ask(CHOOSE_GAME, "play", { game });
      await room.run(50);
    }
    const ended = new Set(states.filter(({ match }) => match?.phase === "over").map(({ match }) => match!.game));
    assert.ok(["football", "pong", "boogie"].every((game) => ended.has(game as never)), [...ended].join());
    assert.deepEqual(room.lines, []);
  }
});
