import assert from "node:assert/strict";
import { Random } from "../../../../core/random.ts";
import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { standIn } from "../../../../exhibit/components/microphones/twin/stand_in.ts";
import type { AgentContext } from "../../../../mqtt/agent.ts";
import type { HeardSound } from "../../../../mqtt/topics/microphones.ts";

Deno.test("the stand-in takes about one footstep in 2,700 for a clap, where the foot fell", async () => {
  const clock = new VirtualClock();
  const heard: HeardSound[] = [];
  const bus = { publish: (_topic: unknown, sound: HeardSound) => heard.push(sound) };
  const air = standIn({ bus, clock, time: clock, random: new Random(1) } as unknown as AgentContext);
  for (let step = 0; step < 270_000; step++) air.carry("footstep", [2, -3, 0]);
  await clock.advance(1000);
  assert.ok(heard.length >= 70, `${heard.length}`);
  assert.ok(heard.length <= 130, `${heard.length}`);
  assert.ok(heard.every(({ kind, x_m, y_m }) => kind === "clap" && Math.hypot(x_m! - 2, y_m! + 3) < 0.5));
});
