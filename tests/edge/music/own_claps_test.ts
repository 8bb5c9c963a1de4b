import assert from "node:assert/strict";
import { MAKE_SOUND, SOUND } from "../../../mqtt/topics/microphones.ts";
import { HAPPENING } from "../../../mqtt/topics/mind.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";
import { hallText } from "../microphones/stage.ts";
import { clapsAmongDrums } from "./own_claps.ts";

Deno.test("the room does not take its own drums for claps, as it would untold, and still hears its visitors'", async () => {
  const told = await clapsAmongDrums(16);
  const untold = await clapsAmongDrums(16, { told: false });
  assert.ok(untold.others >= 8, `the control took only ${untold.others} drums for claps`);
  assert.equal(told.others, 0);
  assert.ok(told.found >= 13, `${told.found} and ${untold.found} of 16`);
  assert.ok(told.found >= untold.found - 1, `${told.found} and ${untold.found} of 16`);
});

Deno.test("the microphones' stand-in loses some claps under the room's drums, as they do", async () => {
  using folder = scratch();
  const music = { link: "twin", speakers: [{ x_m: 0, y_m: 0, z_m: 4 }] };
  await using room = await virtualRoom(folder.write("site.yaml", hallText({}, {}, { composer: {}, music })));
  const sounds = room.watcher.collect(SOUND);
  const heard = async (kind: string) => {
    for (let i = 0; i < 300; i++) {
      room.watcher.bus.publish(HAPPENING, { kind });
      await room.run(0.1);
      await room.ask(MAKE_SOUND, "twin", { kind: "clap", x_m: 1, y_m: 1 });
    }
    return sounds.splice(0).length;
  };
  const underHarp = await heard("flower");
  const share = await heard("drum") / underHarp;
  assert.ok(share > 0.7, String(share));
  assert.ok(share < 0.9, String(share));
});
