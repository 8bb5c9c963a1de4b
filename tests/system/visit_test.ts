import assert from "node:assert/strict";
import { GOALS } from "../../mqtt/topics/room.ts";
import { testWithData } from "../needs.ts";
import { virtualRoom } from "../support/room.ts";

testWithData("replayed pedestrians are counted through the whole path, from tile bytes to tracks", async (data) => {
  await using room = await virtualRoom("ada", [`agents.twin.crowd=${data}/pedestrians/zara02.csv`]);
  const goals = room.watcher.collect(GOALS);
  await room.run(120);
  const mean = goals.reduce((sum, { visitors }) => sum + visitors, 0) / goals.length;
  // The data's own notes give 4.5 people at once for these two minutes.
  assert.ok(Math.abs(mean - 4.5) < 1, `${mean} visitors on average`);
});
