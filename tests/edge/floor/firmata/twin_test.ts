import assert from "node:assert/strict";
import { mock } from "node:test";
import five from "johnny-five";
import { Random } from "../../../../core/random.ts";
import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { floorAgent } from "../../../../edge/floor/agent.ts";
import { simulatedBoard } from "../../../../exhibit/components/floor/twin/firmata.ts";
import { SimulatedTiles } from "../../../../exhibit/components/floor/twin/tiles.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { consoleAgent } from "../../../../exhibit/console/agent.ts";
import { rehearse } from "../../../../exhibit/operations/rehearsal.ts";
import { withoutAgents } from "../../../../exhibit/site/amend.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { agentsOf } from "../../../../exhibit/site/site.ts";
import { FAULT } from "../../../../mqtt/topics/twin.ts";
import { NOBODY, virtualRoom } from "../../../support/room.ts";

Deno.test({
  name: "mini's boards come back from restarts, cuts and a crashed agent, and leave no timer or board behind",
  sanitizeOps: true,
  async fn() {
    // Each RGB lamp is switched off once, as it is made.
    const made = mock.method(five.Led.RGB.prototype, "off");
    await using room = await virtualRoom("mini", [NOBODY]);
    await room.run(2);
    room.stand("east", 70);
    const weighs = async () => {
      await room.run(4);
      assert.ok(Math.abs(room.load("east") - 70) < 10, `${room.load("east")} kg`);
      assert.deepEqual([room.loadedTiles(), room.alerts.size], [["east"], 0]);
    };
    await weighs();
    for (const [round, fault] of (["restart", "cut", "restart"] as const).entries()) {
      await room.ask(FAULT, "twin", { tile: "centre", fault });
      await room.run(fault === "cut" ? 20 : 1);
      assert.deepEqual([[...room.alerts.keys()], room.load("east")], [["floor/board-a"], 0]);
      await room.ask(FAULT, "twin", { tile: "centre", fault: "none" });
      await weighs();
      assert.equal(room.raised.length, round + 1);
    }
    assert.equal(made.mock.callCount(), 7);
    room.crash("floor");
    await room.run(5);
    await weighs();
    assert.deepEqual(five.Board.cache, []);
    // The run ends with a board in the middle of being greeted.
    await room.ask(FAULT, "twin", { tile: "centre", fault: "cut" });
    await room.run(4);
  },
});

Deno.test("a simulated board needs its pin modes, holds its lamps without a host, and forgets on a restart", async () => {
  const site = await loadSite("mini", KINDS);
  const clock = new VirtualClock();
  const tiles = new SimulatedTiles(site.floor!, new Random(1), { gain_spread: 0, noise_kg: 0, drift_kg: 0 });
  const board = simulatedBoard(tiles, [0, 1], clock, agentsOf(site, floorAgent)[0].config.boards.a);
  const heard: number[] = [];
  const host = { data: (bytes: Uint8Array) => heard.push(...bytes), closed() {} };
  const channel = board.device(host);
  channel.write(Uint8Array.of(0xe3, 99, 0, 0xf4, 5, 3, 0xe5, 0x48, 1, 0xf4, 6, 3, 0xf0, 0x6f, 6, 7, 0, 0xf7));
  channel.close();
  await clock.advance(60_000);
  assert.deepEqual([...tiles.lamp(0)], [0, 200, 7]);
  board.inflict!(0, "restart");
  const again = board.device(host);
  await clock.advance(3000);
  again.write(Uint8Array.of(0xe5, 0x48, 1));
  assert.deepEqual([[...tiles.lamp(0)], heard.slice(0, 5)], [[0, 0, 0], [0xf9, 2, 5, 0xf0, 0x79]]);
});

Deno.test("a rehearsal of mini repeats exactly", async () => {
  const site = withoutAgents(await loadSite("mini", KINDS), consoleAgent);
  const digest = async (seed: number) => (await rehearse(site, { duration_s: 45, seed, sink: () => () => {} })).digest;
  const first = await digest(1);
  assert.equal(await digest(1), first);
  assert.notEqual(await digest(2), first);
});
