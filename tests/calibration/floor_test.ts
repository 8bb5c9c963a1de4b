import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { route } from "../../calibration/floor/route.ts";
import { gridLayout } from "../../core/floor_layout.ts";
import { FloorPlan } from "../../core/floor_plan.ts";
import { LAYOUT } from "../../mqtt/topics/floor.ts";
import { FAULT, type TileFault } from "../../mqtt/topics/twin.ts";
import { STEER, type Steer, WIZARD } from "../../mqtt/topics/wizard.ts";
import { NOBODY, SEVEN, virtualRoom } from "../support/room.ts";

/** Seven tiles with the floor wizard started, and someone who can be put on one tile at a time. */
async function started(...overrides: string[]) {
  const room = await virtualRoom(SEVEN, [NOBODY, "agents.twin.gain_spread=0.15", ...overrides]);
  const views = room.watcher.collect(WIZARD);
  let on: string | undefined;
  const wizard = {
    ...room,
    now: () => views.at(-1)!.run!,
    target: () => room.plan.layout.tiles[wizard.now().prompt.target!].name,
    steer: (action: Steer["action"], more = {}) => room.ask(STEER, "calibration", { action, ...more }),
    fault: (tile: string, fault: TileFault) => room.ask(FAULT, "twin", { tile, fault }),
    put(tile: string | undefined, kg = 70) {
      if (on !== undefined) room.stand(on, 0);
      if ((on = tile) !== undefined) room.stand(on, kg);
    },
    /** Answers, waits for the measurement, and returns the refusal if there was one. */
    async answer(choice: string, value?: number) {
      await wizard.steer("answer", { choice, value });
      await room.run(2.3);
      return wizard.now().prompt.problem ?? "";
    },
    async upToTheWalk(tare = "tare") {
      assert.equal(await wizard.answer(tare), "");
      wizard.put(wizard.target(), 30);
      assert.equal(await wizard.answer("weigh", 30), "");
      wizard.put(on);
      assert.equal(await wizard.answer("stand"), "");
    },
    async walk(tiles = Infinity) {
      for (let left = tiles; left > 0 && wizard.now().status === "running"; left--) {
        const { target } = wizard.now().prompt;
        wizard.put(wizard.target());
        for (let waited = 0; wizard.now().prompt.target === target; waited++) {
          assert.ok(waited < 40, wizard.now().prompt.problem);
          await room.run(0.25);
        }
      }
      wizard.put(undefined);
    },
    /** The largest error in weighing 50 kg on each tile, by what the floor agent says of that tile. */
    async worstError_kg() {
      let worst_kg = 0;
      for (const { name } of room.plan.layout.tiles) {
        wizard.put(name, 50);
        await room.run(0.2);
        worst_kg = Math.max(worst_kg, Math.abs(room.load(name) - 50));
      }
      wizard.put(undefined);
      return worst_kg;
    },
    summary: () => Object.fromEntries(wizard.now().summary.map(({ label, value }) => [label, value])),
  };
  await room.run(2);
  await wizard.steer("start", { subject: "floor" });
  return wizard;
}

Deno.test("the wizard finds miswired tiles and their gains, which take effect only when accepted, and last", async () => {
  await using wizard = await started("agents.twin.miswired=1");
  const layouts = wizard.watcher.collect(LAYOUT);
  await wizard.upToTheWalk();
  await wizard.walk();
  assert.equal(wizard.now().status, "review");
  assert.match(wizard.summary()["Found elsewhere"], /^(\S+) is at (\S+) and \2 is at \1$/);
  assert.ok(Math.abs(parseFloat(wizard.summary()["The walker's weight"]) - 70) < 2);
  assert.equal(await wizard.worstError_kg(), 50);

  await wizard.steer("accept");
  await wizard.run(2);
  assert.ok(await wizard.worstError_kg() < 2.5);
  assert.notDeepEqual(layouts.at(-1), layouts[0]);
  wizard.crash("floor");
  await wizard.run(2);
  assert.ok(await wizard.worstError_kg() < 2.5);

  const first = Deno.readTextFileSync(`${wizard.state}/floor/calibration.json`);
  await wizard.steer("start", { subject: "floor" });
  await wizard.upToTheWalk();
  await wizard.walk();
  assert.equal(wizard.summary()["Found elsewhere"], "none");
  await wizard.steer("accept");
  const [backup] = readdirSync(`${wizard.state}/floor/backups`);
  assert.match(backup, /^calibration-2002-05-15T08\d{4}Z\.json$/);
  assert.ok(wizard.now().prompt.text.includes(backup));
  assert.equal(Deno.readTextFileSync(`${wizard.state}/floor/backups/${backup}`), first);
});

Deno.test("saturated, unchanged and implausible readings are refused, with what to check", async () => {
  await using wizard = await started();
  wizard.put("east");
  assert.match(await wizard.answer("tare"), /far above the other tiles' on tile east \(number 2 on main\)/);
  wizard.put(undefined);
  await wizard.fault("centre", "saturated");
  assert.match(await wizard.answer("tare"), /tile centre \(number 1 on main\) is saturated at sensor 1\. Check/);
  await wizard.fault("centre", "none");
  assert.equal(await wizard.answer("tare"), "");

  await assert.rejects(wizard.answer("weigh", 2), /The weight must be from 10 to 300 kg/);
  await assert.rejects(wizard.answer("tare"), /"tare" is not a choice just now/);
  await wizard.fault("west", "stuck");
  wizard.put("west", 30);
  assert.match(await wizard.answer("weigh", 30), /No tile's reading has changed\. Check/);
  await wizard.fault("west", "saturated");
  assert.match(await wizard.answer("weigh", 30), /Tile west .* is saturated at sensor 1\. Use a lighter weight/);
  await wizard.fault("west", "none");
  assert.match(await wizard.answer("weigh", 300), /counts per kg, and 20 is usual\. Check the weight/);
  wizard.stand("east", 30);
  assert.match(await wizard.answer("weigh", 30), /There is weight on tile east .* and tile west/);
  assert.equal(wizard.now().step, 1);
});

Deno.test("a dead tile can be left out, and the rest are calibrated", async () => {
  await using wizard = await started();
  await wizard.fault("south-west", "dead");
  assert.match(await wizard.answer("tare"), /south-west .* has no signal from sensor 1/);
  await wizard.upToTheWalk("omit");
  wizard.put("south-west");
  await wizard.run(9);
  assert.match(wizard.now().prompt.problem!, /No tile's reading has changed/);
  await wizard.steer("answer", { choice: "skip" });
  await wizard.run(0.2);
  await wizard.walk();
  assert.deepEqual([wizard.summary()["Tiles measured"], wizard.summary()["Not measured"]], ["6 of 7", "south-west"]);
  await wizard.steer("accept");
  assert.equal(wizard.now().status, "saved");
});

Deno.test("a pause on the wrong tile is not taken for arriving, and a mistake can be undone", async () => {
  await using wizard = await started();
  await wizard.upToTheWalk();
  await wizard.walk(1);
  wizard.put("north-west");
  await wizard.run(2);
  assert.deepEqual([wizard.target(), wizard.now().prompt.done!.length], ["south-east", 1]);
  assert.match(wizard.now().prompt.problem!, /not the tile that was expected/);
  await wizard.run(2);
  await wizard.steer("answer", { choice: "undo" });
  await wizard.run(5);
  assert.match(wizard.now().prompt.text, /Step off/);
  wizard.put(undefined);
  await wizard.run(0.5);
  await wizard.walk();
  assert.equal(wizard.summary()["Found elsewhere"], "none");
});

Deno.test("going back, a pause, and a restart of either agent lose nothing of the walk", async () => {
  await using wizard = await started();
  await wizard.upToTheWalk();
  await wizard.walk(3);
  await wizard.steer("back");
  wizard.put("west", 90);
  await wizard.answer("stand");
  await wizard.steer("pause");
  await assert.rejects(wizard.steer("start", { subject: "floor" }), /unfinished; resume or abandon it/);
  await assert.rejects(wizard.steer("accept"), /cannot accept: the calibration is paused/);
  wizard.crash("calibration");
  await wizard.run(1);
  await wizard.steer("resume");
  wizard.crash("floor");
  await wizard.run(3);
  assert.match(wizard.now().prompt.problem!, /floor did not answer/);
  await wizard.steer("resume");
  assert.deepEqual([wizard.now().step, wizard.now().prompt.done!.length], [3, 3]);
});

Deno.test("a wizard that is left alone pauses, and one that is abandoned leaves nothing behind", async () => {
  await using wizard = await started();
  await wizard.answer("tare");
  await wizard.run(601);
  assert.equal(wizard.now().status, "paused");
  await wizard.steer("abandon");
  wizard.crash("calibration");
  await wizard.run(1);
  assert.equal(wizard.now(), undefined);
  assert.deepEqual(readdirSync(`${wizard.state}/floor`), ["baseline.json"]);
});

Deno.test("the route over a grid never leaps", () => {
  for (const shape of ["hexagon", "square"] as const) {
    const plan = new FloorPlan(gridLayout({ shape, pitch_m: 0.66, columns: 20, rows: 18 }));
    const tiles = route(plan, [...Array(360).keys()].reverse());
    assert.equal(new Set(tiles).size, 360);
    assert.ok(tiles.slice(1).every((tile, i) => plan.neighbours(tiles[i]).includes(tile)));
  }
});
