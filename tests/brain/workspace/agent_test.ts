// The workspace in the twin's game, through GameBots, judged by the referee.
import assert from "node:assert/strict";
import { openStage } from "../../../exhibit/experiments/stage.ts";
import { INTENT, REFEREE } from "../../../mqtt/topics/avatar.ts";
import { PROBE_WORKSPACE, THOUGHT, type Thought } from "../../../mqtt/topics/workspace.ts";

async function hall(rivals: string) {
  const set = [`agents.twin.arena={ map: hall, rivals: [${rivals}] }`];
  const stage = await openStage("neurobot", { seed: 1, set, agents: ["avatar", "workspace"] });
  await stage.run(1);
  return stage;
}
const at = (x_m: number, y_m: number, heading_rad = 0) => ({ x_m, y_m, heading_rad });

Deno.test("healthy, it turns on an enemy and shoots; hurt, it runs from one, and goes to a health pack", async () => {
  await using stage = await hall("walker");
  const after = async (seconds: number) => {
    await stage.run(seconds);
    const { players } = await stage.ask(REFEREE, {});
    return ["NeuroBot", "walker"].map((name) => players.find((player) => player.name === name)!);
  };
  const walker = { place: at(12, 10), frozen: true, health: 199 };

  await stage.ask(REFEREE, { players: { NeuroBot: { place: at(-12, -10), health: 100 }, walker } });
  const [chaser, quarry] = await after(2.5);
  assert.ok(Math.hypot(chaser.x_m - 12, chaser.y_m - 10) < 20, JSON.stringify(chaser));
  assert.ok(quarry.health < 199);

  await stage.ask(REFEREE, { players: { NeuroBot: { place: at(3, 5, 0.5), health: 20, frozen: true }, walker } });
  await stage.run(0.6);
  await stage.ask(REFEREE, { players: { NeuroBot: { frozen: false }, walker } });
  const [fugitive, spared] = await after(1);
  assert.ok(Math.hypot(fugitive.x_m - 12, fugitive.y_m - 10) > 14, JSON.stringify(fugitive));
  assert.equal(spared.health, 199);

  await stage.ask(REFEREE, {
    players: { NeuroBot: { place: at(-5, 5, Math.PI), frozen: true } },
    add: [{ pickup: "health", x_m: -12, y_m: -5 }],
  });
  await stage.run(0.6);
  await stage.ask(REFEREE, { players: { NeuroBot: { frozen: false } } });
  assert.ok((await after(2.5))[0].health > 20);
});

Deno.test("a probe sets stimuli by hand, silences, slows and pauses, and a wrong one changes nothing", async () => {
  await using stage = await hall("");
  const thoughts: Thought[] = [];
  let intents = 0;
  stage.bus.subscribe(THOUGHT, (thought) => thoughts.push(thought));
  stage.bus.subscribe(INTENT, () => intents++);
  const after = async (seconds: number) => (await stage.run(seconds), thoughts.at(-1)!);

  await stage.ask(PROBE_WORKSPACE, { held: { "enemy-direction": 1, "enemy-proximity": 0.7, "health": 1 } });
  const chasing = await after(1);
  assert.ok(chasing.saliences.chasing > 0.4, JSON.stringify(chasing.desires));
  assert.ok(Math.abs(chasing.desires.view - 1) < 0.2, JSON.stringify(chasing.desires));
  assert.ok(chasing.rasters.length === 4);
  assert.ok(chasing.rasters.every((raster) => /[^A=]/.test(raster)));

  await assert.rejects(
    stage.ask(PROBE_WORKSPACE, { speed: 0, held: { helth: 1 } }),
    /no sense "helth"; did you mean "health"/,
  );
  await assert.rejects(stage.ask(PROBE_WORKSPACE, { speed: 0, held: { health: 2 } }), /health must be from 0 to 1/);
  await assert.rejects(stage.ask(PROBE_WORKSPACE, { speed: 0, silenced: ["dancing"] }), /no behaviour "dancing"/);
  await stage.ask(PROBE_WORKSPACE, { silenced: ["chasing"] });
  assert.equal((await after(0.5)).saliences.chasing, 0);

  await stage.ask(PROBE_WORKSPACE, { speed: 0.1 });
  const slow_s = (await after(0.1)).to_s;
  assert.ok(Math.abs((await after(2)).to_s - slow_s - 0.2) < 0.011);
  await stage.ask(PROBE_WORKSPACE, { speed: 0 });
  const paused = await after(0.1);
  const before = intents;
  assert.equal(await after(1), paused);
  assert.ok(before > 0);
  assert.ok(intents === before);
  const [stood] = (await stage.ask(REFEREE, {})).players;
  await stage.run(1);
  assert.deepEqual((await stage.ask(REFEREE, {})).players, [stood]);
});
