import assert from "node:assert/strict";
import { CueLearner } from "../../../brain/room/group/learner.ts";
import { rounded } from "../../../core/arithmetic.ts";
import { apart } from "../../../core/floor_layout.ts";
import { Random } from "../../../core/random.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { CUES, GROUPING, STEER_GROUP } from "../../../mqtt/topics/mind.ts";
import { HOLD } from "../../../mqtt/topics/room.ts";
import { PUBLIC } from "../../../mqtt/topics/twin.ts";
import { virtualRoom } from "../../support/room.ts";

const leader = (weights: number[]) => weights.indexOf(Math.max(...weights));

/** Ten cycles with 20 visitors who each toss a coin. Returns the share of the last five's trials that used `best`. */
function teach(learner: CueLearner, level: number, best: number, random: Random) {
  let used = 0;
  for (let cycle = 0; cycle < 10; cycle++) {
    for (let trial = 0, choice = learner.choose(level); trial < 14; trial++) {
      const followers = Array.from({ length: 20 }).filter(() => random.chance(choice.cue === best ? 0.6 : 0.4));
      used += Number(cycle >= 5 && choice.cue === best);
      choice = learner.choose(level, { cue: choice.cue, error: learner.error(level, followers.length / 20, choice) });
    }
  }
  return used / 70;
}

Deno.test("DAC finds and uses a best cue for each crowdedness, keeps them apart, and follows a change", () => {
  const runs = Array.from({ length: 40 }, (_, seed) => {
    const random = new Random(seed);
    const learner = new CueLearner(random);
    const best = [seed % 8, (seed + 3) % 8, (seed + 5) % 8];
    const used = teach(learner, 3, best[0], random);
    const found = leader(learner.weights("appetitive")[3]) === best[0];
    teach(learner, 2, best[1], random);
    teach(learner, 3, best[2], random);
    return { used, found, again: learner.weights("appetitive").slice(2).map(leader).join() === best.slice(1).join() };
  });
  assert.ok(runs.filter(({ found }) => found).length >= 36);
  assert.ok(runs.filter(({ again }) => again).length >= 34);
  assert.ok(runs.reduce((sum, { used }) => sum + used, 0) / runs.length > 0.6);
});

Deno.test("Group draws the twin's crowd to a goal that is moved, and keeps goal and weights through a restart", async () => {
  await using room = await virtualRoom("ada", ["agents.twin.group_size=28"], { seed: 2 });
  const states = room.watcher.collect(GROUPING);
  await room.run(25);
  const goal = { x_m: -5, y_m: 4 };
  await room.ask(STEER_GROUP, "group", { goal });
  await assert.rejects(room.ask(STEER_GROUP, "group", { goal: { x_m: 50, y_m: 0 } }), /must lie on the floor/);
  await room.ask(HOLD, "modes", { mode: "explore" });
  await room.run(15);
  const away_m = () =>
    room.latest.tracks.reduce((sum, track) => sum + apart(track, goal), 0) / room.latest.tracks.length;
  const before_m = away_m();
  await room.ask(HOLD, "modes", { mode: "group" });
  for (let t_s = 0; t_s < 100; t_s++) {
    await room.run(1);
    // Whatever has been learnt is on the disk, from the first choice on.
    const { weights } = JSON.parse(await Deno.readTextFile(`${room.state}/group/cues.json`).catch(() => "{}")).data ??
      {};
    const kept = states.at(-1)!.appetitive.map((row, level) => row.map((_, cue) => weights?.[4 * cue + level]));
    if (states.at(-1)!.cue) {
      assert.deepEqual(kept.map((row) => row.map((w) => rounded(w, 4))), states.at(-1)!.appetitive);
    }
  }
  assert.ok(away_m() < before_m - 0.5, `from ${before_m} m to ${away_m()} m`);
  const learnt = states.at(-1)!;
  assert.equal(CUES[leader(learnt.appetitive[3])], (await room.ask(PUBLIC, "twin", {})).best_cues[3]);

  await room.ask(HOLD, "modes", { mode: "explore" });
  await room.run(1);
  const { appetitive, aversive } = states.at(-1)!;
  states.length = 0;
  room.crash("group");
  await room.run(3);
  assert.deepEqual([states[0].appetitive, states[0].aversive, states[0].goal], [appetitive, aversive, goal]);

  await room.ask(STEER_GROUP, "group", { goal: null, forget: true });
  await room.run(1);
  assert.ok(states.at(-1)!.goal.x_m > 4);
  assert.ok(states.at(-1)!.appetitive.flat().every((weight) => weight === 0));
  assert.equal([...Deno.readDirSync(`${room.state}/group/backups`)].length, 1);
});

Deno.test("a goal off the floor, and levels out of order, are refused in the site file", async () => {
  await assert.rejects(
    loadSite("ada", KINDS, ["agents.group.goal={x_m: 30, y_m: 0}", "agents.group.crowdedness=[9, 5, 20]"]),
    /goal: must lie on the floor[^]*crowdedness: must rise/,
  );
});
