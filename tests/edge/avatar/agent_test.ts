import assert from "node:assert/strict";
import { openStage } from "../../../exhibit/experiments/stage.ts";
import * as topics from "../../../mqtt/topics/avatar.ts";

const at = (x_m: number, y_m: number, heading_rad = 0) => ({ x_m, y_m, heading_rad });
const near = (value: number, expected: number, within: number) =>
  assert.ok(Math.abs(value - expected) <= within, `${value} is not within ${within} of ${expected}`);

/** The bot in the middle of the empty hall, a frozen rival behind it, and an observer of the bot. */
async function hall(...set: string[]) {
  const stage = await openStage("neurobot", {
    seed: 1,
    agents: ["avatar", "watcher"],
    set: [
      "agents.twin.arena={map: hall, rivals: [walker]}",
      "agents.watcher={kind: avatar, link: twin, observe: NeuroBot}",
      ...set,
    ],
  });
  const percepts = [] as topics.Percept[];
  const commands = new Set<string>();
  stage.bus.subscribe(topics.PERCEPT, (percept) => percepts.push(percept));
  stage.bus.subscribe(topics.DIALOGUE, (dialogue) => dialogue.commands.forEach((line) => commands.add(line)));
  await stage.ask(topics.REFEREE, { players: { walker: { place: at(-18, 0), frozen: true } } });
  await stage.run(2);
  await stage.ask(topics.REFEREE, { players: { NeuroBot: { place: at(0, 0) } } });
  await stage.run(0.2);
  return Object.assign(stage, {
    percepts,
    commands,
    truth: async (name = "NeuroBot") => (await stage.ask(topics.REFEREE, {})).players.find((it) => it.name === name)!,
    async intend(for_s: number, movement: Partial<topics.Intent>) {
      for (let i = 0; i < 20 * for_s; i++) {
        stage.bus.publish(topics.INTENT, { avatar: "avatar", turn_rad: 0, firing: false, jumping: false, ...movement });
        await stage.run(0.05);
      }
    },
  });
}

Deno.test("a bot runs one way while it looks another, turns, and stops when its brain goes quiet", async () => {
  await using game = await hall();
  await game.intend(1, { motion_rad: Math.PI / 2, firing: true });
  const { heading_rad, motion_rad, speed_m_s, ranges_m, firing } = game.percepts.at(-1)!;
  near(heading_rad, 0, 0.06);
  near(motion_rad!, Math.PI / 2, 0.02);
  assert.deepEqual([speed_m_s, firing], [8.8, true]);
  near(ranges_m[18], 20 - (await game.truth()).y_m, 1.5);
  await game.run(1);
  assert.deepEqual([game.percepts.at(-1)!.speed_m_s, game.percepts.at(-1)!.firing], [0, false]);

  const before = await game.truth();
  await game.intend(0.05, { turn_rad: -1 });
  await game.intend(1, { avatar: "another", motion_rad: 0 });
  const after = await game.truth();
  near(after.heading_rad, before.heading_rad - 1, 0.02);
  assert.equal(after.x_m, before.x_m);
});

Deno.test("a pilot has the bot for as long as was asked, and an observer takes none", async () => {
  await using game = await hall();
  await game.ask(topics.PILOT, { turn_rad: 0, motion_rad: Math.PI, firing: false, jumping: false, for_s: 1 });
  await game.intend(0.9, { motion_rad: 0 });
  near((await game.truth()).x_m, -8.3, 1);
  await game.intend(2, { motion_rad: 0 });
  assert.ok((await game.truth()).x_m > 0);
  await Promise.all([
    assert.rejects(game.bus.request(topics.CORRECT, "watcher", { on: true }), /an observer has no aim/),
    game.run(0.1),
  ]);
});

Deno.test("a bot and its observer count the same jumps, items, kills and deaths; the dead sense nothing", async () => {
  await using game = await hall();
  await game.ask(topics.REFEREE, {
    players: { walker: { place: at(5, 0), health: 10 } },
    add: [{ pickup: "vial", x_m: 0, y_m: 4 }, { pickup: "flak", x_m: 0, y_m: 6 }],
  });
  await game.intend(1, { firing: true });
  await game.intend(1, { motion_rad: Math.PI / 2 });
  for (let i = 0; i < 3; i++) await game.intend(0.05, { jumping: true }).then(() => game.run(1));
  assert.ok(game.percepts.some(({ jumping }) => jumping));
  await game.ask(topics.REFEREE, { players: { NeuroBot: { health: 0 } } });
  await game.run(0.1);
  game.percepts.length = 0;
  await game.run(1.5);
  assert.equal(game.percepts.length, 0);
  await game.run(0.5);
  assert.equal(game.percepts.at(-1)?.health, 1);

  for (const agent of ["avatar", "watcher"]) {
    const [{ measures, chart }] = await Promise.all([
      game.bus.request(topics.TALLY, agent, { restart: true }),
      game.run(0.05),
    ]);
    const { jumps, items, kills, deaths, level, shooting_s } = measures;
    assert.deepEqual([jumps, items, kills, deaths, level, chart.path.length], [3, 2, 1, 1, "DM-Hall", 2], agent);
    near(shooting_s, 1, 0.2);
    assert.equal(chart.walls.length > 20, agent === "avatar");
    assert.ok(chart.walls.every(([x, y]) => Math.max(Math.abs(x), Math.abs(y)) === 20));
  }
  assert.equal((await game.ask(topics.TALLY, {})).measures.kills, 0);
});

Deno.test("correction is off until asked for, and then hits an enemy 10° off but not one 30° off", async () => {
  await using game = await hall();
  const damage = async (y_m: number) => {
    await game.ask(topics.REFEREE, {
      players: { NeuroBot: { place: at(0, 0) }, walker: { place: at(12, y_m), health: 199 } },
    });
    await game.run(0.2);
    await game.intend(1, { firing: true });
    await game.run(0.7);
    return 199 - (await game.truth("walker")).health;
  };
  assert.equal(await damage(2.1), 0);
  await game.ask(topics.CORRECT, { on: true });
  assert.ok(await damage(2.1) >= 28);
  assert.equal(await damage(7), 0);
});

Deno.test("correction takes up the best weapon, and the next when that is empty", async () => {
  for (const [correction, expected] of [[false, ["assault rifle"]], [true, ["flak cannon", "link gun"]]] as const) {
    await using game = await hall(`agents.avatar.correction=${correction}`);
    await game.ask(topics.REFEREE, { add: [{ pickup: "flak", x_m: 0, y_m: 0 }, { pickup: "link", x_m: 0, y_m: 0 }] });
    await game.intend(1, {});
    const held = new Set([(await game.truth()).weapon]);
    await game.intend(correction ? 16 : 1, { firing: true });
    assert.deepEqual([...held.add((await game.truth()).weapon)], expected);
    assert.equal([...game.commands].some((line) => line.endsWith("{Alt True}")), correction);
  }
});

Deno.test("an observer of nobody raises an alert that lists the players", async () => {
  await using game = await hall("agents.watcher.observe=Nobody");
  const alerts: (string | undefined)[] = [];
  game.bus.watchPresence((sighting) => "alert" in sighting && alerts.push(sighting.text));
  await game.run(5);
  assert.equal(alerts.length, 1);
  assert.match(alerts[0]!, /^The game server \(twin\) has no player "Nobody" to watch. It has "walker"/);
});

Deno.test("a name that could carry a command, or a serial link, is refused in the site file", async () => {
  await assert.rejects(hall('agents.avatar.name="a} {Team 1"'), /avatar.name: must be 1 to 32 Latin/);
  await assert.rejects(hall("agents.avatar.link=serial:/dev/ttyS0"), /must be tcp:HOST:PORT or twin/);
});

Deno.test("the weapons that a bot is born with are reported as picked up, and are not counted as items", async () => {
  await using stage = await openStage("neurobot", { seed: 1, agents: ["avatar"], set: ["agents.twin.arena.map=hall"] });
  const heard: string[] = [];
  stage.bus.subscribe(topics.DIALOGUE, (dialogue) => heard.push(JSON.stringify(dialogue)));
  await stage.run(3);
  assert.match(heard.join(), /IPK .*Pickup/);
  assert.equal((await stage.ask(topics.TALLY, {}, "avatar")).measures.items, 0);
});
